package io.gatehouse.launcher.run;

import java.util.HashMap;
import java.util.Map;

/** What the launcher's domain.xml and its script for WildFly are filled with. */
public final class ServerTemplates {
    private static final int CONSOLE_THREADS = 16;

    private ServerTemplates() {}

    /** The gateway has its own listeners, and the server one on loopback for the console. */
    public static Map<String, Object> ownListeners(int consolePort) {
        return Map.of(
                "OWN",
                true,
                "LISTENERS",
                "gatehouse",
                "ADDRESS",
                "127.0.0.1",
                "HTTP_PORT",
                consolePort,
                "THREADS",
                CONSOLE_THREADS);
    }

    /** The server's listeners are the way in. {@code tls} names the key stores, as that server's template wants them. */
    public static Map<String, Object> containerListeners(Plan plan, Map<String, Object> tls) {
        Listeners listeners = plan.listeners();
        Map<String, Object> values = new HashMap<>(tls);
        values.putAll(Map.of(
                "CONTAINER",
                true,
                "LISTENERS",
                "container",
                "ADDRESS",
                listeners.address().getHostAddress(),
                "HTTP_PORT",
                listeners.httpPort(),
                "HTTPS_PORT",
                listeners.httpsPort(),
                "ADMIN_PORT",
                listeners.adminPort(),
                "THREADS",
                plan.settings().workerThreads()));
        return values;
    }
}

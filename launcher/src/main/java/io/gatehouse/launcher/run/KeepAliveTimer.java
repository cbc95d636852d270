package io.gatehouse.launcher.run;

import java.lang.reflect.Field;
import org.glassfish.grizzly.http.HttpServerFilter;
import org.glassfish.grizzly.http.KeepAlive;

/**
 * Grizzly's timer for the pause between two requests. It holds a connection until the time is up, even a closed one.
 * The listener's idle timeout ends the same pauses, and lets go of what is closed.
 */
final class KeepAliveTimer {
    private KeepAliveTimer() {}

    /** In domain.xml one setting rules both timers, so this one has to be reached directly. */
    static void switchOff(HttpServerFilter parser) {
        try {
            Field settings = HttpServerFilter.class.getDeclaredField("keepAlive");
            settings.setAccessible(true);
            ((KeepAlive) settings.get(parser)).setIdleTimeoutInSeconds(-1);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("This version of Payara has another keep-alive timer.", e);
        }
    }
}

package io.gatehouse.config.edit;

import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An application's address, as somebody would type it, and the connector that leads there. */
public record BackEndUrl(boolean tls, String host, int port, String path) {
    public static final String FORM =
            "an http(s) URL without user, query or special characters, such as http://127.0.0.1:3000/";
    /** It passes on both requests and WebSockets. */
    public static final String CONNECTOR = "WebSocketServlet";

    private static final Pattern URL =
            Pattern.compile("(?i)(?:(https?)://)?(\\[[0-9a-f:.]+]|[\\w.-]+)(?::(\\d{1,5}))?((?:/[\\w.~@+,=-]+)*+/?)");

    public static Optional<BackEndUrl> parse(String typed) {
        Matcher parts = URL.matcher(typed.strip());
        if (!parts.matches()) {
            return Optional.empty();
        }
        boolean tls = "https".equalsIgnoreCase(parts.group(1));
        int port = Integer.parseInt(requireNonNullElse(parts.group(3), tls ? "443" : "80"));
        return Optional.of(new BackEndUrl(
                        tls,
                        parts.group(2).toLowerCase(Locale.ROOT),
                        port,
                        parts.group(4).isEmpty() ? "/" : parts.group(4)))
                .filter(any -> port > 0 && port <= 65_535);
    }

    public Map<String, String> parameters() {
        Map<String, String> parameters = new TreeMap<>(
                Map.of("InetAddress", host + ":" + port, "UseSSL", String.valueOf(tls), "AllowEncodedSlashes", "true"));
        if (host.equals("localhost") || host.matches("[\\d.]+|\\[.*")) {
            // Such a back end cannot depend on its name, and its absolute links should lead through the gateway.
            parameters.put("HostName", "ENV:HTTP_Host;");
        }
        return parameters;
    }

    @Override
    public String toString() {
        return (tls ? "https://" : "http://") + host + ":" + port + path;
    }
}

package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.web.proxy.transport.Address;
import java.net.URL;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The configuration for {@code run} without --config: a login in front of the demo or of one URL. */
record StarterConfig(String servletClass, Map<String, String> parameters, String path) {
    private static final Pattern URL =
            Pattern.compile("(?i)(?:(https?)://)?(\\[[0-9a-f:.]+]|[\\w.-]+)(?::(\\d{1,5}))?((?:/[\\w.~@+,=-]+)*/?)");

    static StarterConfig demo() {
        return new StarterConfig("DemoApplicationServlet", Map.of(), "/");
    }

    static StarterConfig protecting(String url) {
        Matcher parts = URL.matcher(url.strip());
        if (!parts.matches()) {
            throw new Failure(
                    "--protect takes an http(s) URL without user, query or special characters, such as http://127.0.0.1:3000/.");
        }
        boolean tls = "https".equalsIgnoreCase(parts.group(1));
        String host = parts.group(2);
        Map<String, String> parameters = new TreeMap<>();
        parameters.put(
                "InetAddress",
                Address.parse(host + ":" + requireNonNullElse(parts.group(3), tls ? "443" : "80"))
                        .toString());
        parameters.put("UseSSL", String.valueOf(tls));
        parameters.put("AllowEncodedSlashes", "true");
        if (host.equalsIgnoreCase("localhost") || host.matches("[\\d.]+|\\[.*")) {
            // Such a back end cannot depend on its name, and its absolute links should lead through the gateway.
            parameters.put("HostName", "ENV:HTTP_Host;");
        }
        return new StarterConfig("WebSocketServlet", parameters, parts.group(4).isEmpty() ? "/" : parts.group(4));
    }

    /** An operator can copy the folder and go on from there with --config. */
    void writeTo(Path folder) {
        String base = path.replaceFirst("/$", "");
        String initParameters = parameters.entrySet().stream()
                .map(each -> "\n    <init-param><param-name>" + each.getKey() + "</param-name><param-value>"
                        + each.getValue() + "</param-value></init-param>")
                .collect(Collectors.joining());
        String patterns = (base.isEmpty() ? "" : "<url-pattern>" + base + "</url-pattern>") + "<url-pattern>" + base
                + "/*</url-pattern>";
        write(folder, "navajo.xml", "navajo.xml", Map.of("ENTRY", base.isEmpty() ? "" : " entryURI=\"" + path + "\""));
        write(
                folder,
                "app/WEB-INF/web.xml",
                "web.xml",
                Map.of("CLASS", servletClass, "PARAMETERS", initParameters, "PATTERNS", patterns));
    }

    private static void write(Path folder, String file, String template, Map<String, String> values) {
        PrivateFiles.replace(
                folder.resolve(file), Resources.fill(template, values).getBytes(UTF_8));
    }
}

package io.gatehouse.web.feature.modsecurity;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** What the rules say of bodies. The gateway must know it before it reads one, and the library does not tell. */
record Limits(
        boolean blocks,
        int request,
        boolean partOfRequest,
        int response,
        boolean partOfResponse,
        Set<String> responseTypes) {
    static final int MAX_BODY = 48 << 20;
    private static final int MAX_RESPONSE = 4 << 20;

    /** A limit of 0 means that such bodies are not looked at. */
    static Limits of(List<Directive> directives) {
        Map<String, String> last = new HashMap<>();
        Set<String> types = new HashSet<>();
        for (Directive directive : directives) {
            String value = directive.name().equals("secrule")
                    ? ""
                    : directive.argument().toLowerCase(Locale.ROOT);
            last.put(directive.name(), value);
            if (directive.name().equals("secresponsebodymimetypesclear")) {
                types.clear();
            } else if (directive.name().equals("secresponsebodymimetype")) {
                types.addAll(List.of(value.split("\\s+")));
            }
        }
        boolean blocks = "on".equals(last.get("secruleengine"));
        return new Limits(
                blocks,
                limit(last, "secrequestbody", 13_107_200, MAX_BODY),
                !blocks || "processpartial".equals(last.get("secrequestbodylimitaction")),
                limit(last, "secresponsebody", 524_288, MAX_RESPONSE),
                !blocks || !"reject".equals(last.get("secresponsebodylimitaction")),
                types.isEmpty() ? Set.of("text/plain", "text/html") : Set.copyOf(types));
    }

    private static int limit(Map<String, String> last, String body, int usual, int most) {
        String written = last.getOrDefault(body + "limit", "");
        if ("off".equals(last.get(body + "access")) || "off".equals(last.get("secruleengine"))) {
            return 0;
        }
        return written.matches("[1-9]\\d{0,17}") ? (int) Math.min(most, Long.parseLong(written)) : usual;
    }
}

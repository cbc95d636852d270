package io.gatehouse.web.core.page;

import java.util.Map;
import java.util.stream.Collectors;

/** Makes text safe to stand in HTML or XML, in content and in quoted attributes. */
public final class Html {
    private static final Map<Integer, String> NAMED =
            Map.of((int) '<', "&lt;", (int) '>', "&gt;", (int) '&', "&amp;", (int) '"', "&quot;");

    private Html() {}

    public static String escape(String text) {
        StringBuilder escaped = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (c < ' ' && c != '\n' && c != '\t' && c != '\r') {
                escaped.append("&#65533;");
            } else if (NAMED.containsKey(c)) {
                escaped.append(NAMED.get(c));
            } else if (c > '~' || c == '\'') {
                // References keep the text right in a template of any character set.
                escaped.append("&#").append(c).append(';');
            } else {
                escaped.append((char) c);
            }
        });
        return escaped.toString();
    }

    /** Leaves markup alone, and only writes other characters than ASCII as references. */
    public static String ascii(String html) {
        return html.codePoints()
                .mapToObj(c -> c > '~' ? "&#" + c + ";" : Character.toString(c))
                .collect(Collectors.joining());
    }
}

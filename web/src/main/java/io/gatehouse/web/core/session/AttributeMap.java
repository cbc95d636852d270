package io.gatehouse.web.core.session;

import java.util.LinkedHashMap;
import java.util.Map;

/** Several named values in one session attribute, so that they are written together or not at all. */
public final class AttributeMap {
    private static final char FORMAT = '1';

    private AttributeMap() {}

    /** The format's number, then each name and value as its length, a colon and its text. */
    public static String encode(Map<String, String> values) {
        StringBuilder text = new StringBuilder().append(FORMAT);
        values.forEach((name, value) -> text.append(name.length())
                .append(':')
                .append(name)
                .append(value.length())
                .append(':')
                .append(value));
        return text.toString();
    }

    public static Map<String, String> decode(String text) {
        if (text.charAt(0) != FORMAT) {
            throw new IllegalStateException("A session attribute was written by a later release.");
        }
        Map<String, String> values = new LinkedHashMap<>(32);
        String name = null;
        for (int at = 1; at < text.length(); ) {
            int colon = text.indexOf(':', at);
            int end = colon + 1 + Integer.parseInt(text, at, colon, 10);
            String piece = text.substring(colon + 1, end);
            if (name != null) {
                values.put(name, piece);
            }
            name = name == null ? piece : null;
            at = end;
        }
        return values;
    }
}

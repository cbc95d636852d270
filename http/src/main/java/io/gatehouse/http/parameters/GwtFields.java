package io.gatehouse.http.parameters;

import io.gatehouse.http.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The string table of a GWT-RPC call, which holds all of its text, as {@code gwt.0}, {@code gwt.1} and so on. */
final class GwtFields {
    private static final Pattern START = Pattern.compile("\\d{1,2}\\|\\d{1,9}\\|(\\d{1,9})\\|");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|[!0\\\\])");

    private GwtFields() {}

    static List<Field> parse(String text) {
        Matcher start = START.matcher(text);
        if (!start.lookingAt()) {
            throw malformed();
        }
        List<Field> fields = new ArrayList<>();
        int at = start.end();
        for (int index = 0; index < Integer.parseInt(start.group(1)); index++) {
            int end = text.indexOf('|', at);
            if (end < 0) {
                throw malformed();
            }
            Field.add(fields, "gwt." + index, unescape(text.substring(at, end)));
            at = end + 1;
        }
        return fields;
    }

    private static String unescape(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        switch (found.group(1)) {
                            case "!" -> "|";
                            case "0" -> "\0";
                            case "\\" -> "\\";
                            default ->
                                Character.toString(
                                        Integer.parseInt(found.group(1).substring(1), 16));
                        }));
    }

    private static Refusal malformed() {
        return new Refusal(400, "The GWT body is malformed.");
    }
}

package io.gatehouse.config.condition;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Takes apart values that hold one rule a line. */
public final class ValueLines {
    private ValueLines() {}

    /** Hands over each line that is not blank, stripped. A fault is pinned to its line. */
    public static void forEach(String text, Consumer<String> reader) {
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                if (!lines.get(i).isBlank()) {
                    reader.accept(lines.get(i).strip());
                }
            } catch (InvalidValueException e) {
                throw e.onLine(i);
            }
        }
    }

    /** Splits a rule at its colons. {@code \:} stands for a colon. */
    public static List<String> fields(String rule) {
        return Arrays.stream(rule.split("(?<!\\\\):", -1))
                .map(field -> field.replace("\\:", ":").strip())
                .toList();
    }

    /** Splits a rule that holds regular expressions, at the colons outside their groups and sets. */
    public static List<String> patternFields(String rule) {
        List<String> fields = new ArrayList<>();
        int start = 0;
        int depth = 0;
        boolean inSet = false;
        for (int i = 0; i < rule.length(); i++) {
            char c = rule.charAt(i);
            if (c == '\\') {
                i++;
            } else if (inSet) {
                boolean endsPosixClass =
                        rule.charAt(i - 1) == ':' && rule.lastIndexOf("[:", i) > rule.lastIndexOf(']', i - 1);
                inSet = c != ']' || endsPosixClass;
            } else if (c == '[') {
                inSet = true;
            } else if (c == '(' || c == ')') {
                depth += c == '(' ? 1 : -1;
            } else if (c == ':' && depth == 0) {
                fields.add(rule.substring(start, i));
                start = i + 1;
            }
        }
        fields.add(rule.substring(start));
        return fields;
    }
}

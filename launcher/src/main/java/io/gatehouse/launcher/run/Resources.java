package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The launcher's own templates. */
public final class Resources {
    private static final Pattern PLACE = Pattern.compile("@([A-Z_]+)@");

    private static final Pattern SECTION = Pattern.compile("(?s)@IF ([A-Z_]+)@(.*?)@END@");

    private Resources() {}

    /**
     * Replaces each {@code @NAME@}. The values must be valid where they land. What stands between {@code @IF NAME@} and
     * {@code @END@} stays only if that value is true.
     */
    public static String fill(String name, Map<String, ?> values) {
        try (InputStream in = requireNonNull(Resources.class.getResourceAsStream(name), name)) {
            String text = SECTION.matcher(new String(in.readAllBytes(), UTF_8))
                    .replaceAll(section -> Boolean.TRUE.equals(values.get(section.group(1))) ? "$2" : "");
            return PLACE.matcher(text)
                    .replaceAll(
                            place -> Matcher.quoteReplacement(requireNonNull(values.get(place.group(1)), place.group())
                                    .toString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

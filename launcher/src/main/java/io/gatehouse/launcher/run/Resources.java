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

    private Resources() {}

    /** Replaces each {@code @NAME@}. The values must be valid where they land. */
    public static String fill(String name, Map<String, ?> values) {
        try (InputStream in = requireNonNull(Resources.class.getResourceAsStream(name), name)) {
            return PLACE.matcher(new String(in.readAllBytes(), UTF_8))
                    .replaceAll(
                            place -> Matcher.quoteReplacement(requireNonNull(values.get(place.group(1)), place.group())
                                    .toString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

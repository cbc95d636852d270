package io.gatehouse.persistence.links;

import java.util.List;
import java.util.regex.Pattern;

/**
 * What the rules of URL encryption would have to allow for a request to pass.
 *
 * @param names of parameters, sorted
 */
public record Need(Path path, List<String> names) {
    public static final Need NOTHING = new Need(Path.NONE, List.of());
    public static final int MAX_NAMES = 50;

    private static final Pattern NAME = Pattern.compile("[^\\p{C}\\p{Z}=]{1,60}");

    public enum Path {
        NONE,
        /** It is asked for as it is. */
        ENTRY,
        /** It is also left as it is in links, with any query. */
        PLAIN
    }

    /** Whether it can stand in a line of the white list. */
    public static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }
}

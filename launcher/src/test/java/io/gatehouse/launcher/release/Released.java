package io.gatehouse.launcher.release;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One list of a release. A line names a type, command or component, and then something that it offers, or something that
 * it demands of its users. Later releases may offer more, and demand less.
 */
record Released(List<String> lines) {
    static final String SEPARATOR = " | ";
    static final String DEMAND = "demands ";
    private static final Pattern ARITY = Pattern.compile("(.* takes \\d+)\\.\\.(\\d+)");

    List<String> brokenBy(Collection<String> today) {
        Set<String> owners = lines.stream().map(Released::owner).collect(Collectors.toSet());
        return Stream.concat(
                        lines.stream()
                                .filter(line ->
                                        !isDemand(line) && today.stream().noneMatch(now -> covers(now, line)))
                                .map(line -> "Gone: " + line),
                        today.stream()
                                .filter(line -> isDemand(line) && owners.contains(owner(line)) && !lines.contains(line))
                                .map(line -> "New: " + line))
                .toList();
    }

    /** An argument may come to take more values. */
    private static boolean covers(String now, String released) {
        Matcher before = ARITY.matcher(released);
        if (!before.matches()) {
            return now.equals(released);
        }
        Matcher after = ARITY.matcher(now);
        return after.matches()
                && after.group(1).equals(before.group(1))
                && Integer.parseInt(after.group(2)) >= Integer.parseInt(before.group(2));
    }

    static String owner(String line) {
        return line.substring(0, line.indexOf(SEPARATOR));
    }

    private static boolean isDemand(String line) {
        return line.contains(SEPARATOR + DEMAND);
    }
}

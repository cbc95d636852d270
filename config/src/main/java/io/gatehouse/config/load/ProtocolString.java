package io.gatehouse.config.load;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The value of SSLProtocol: a version by itself is the only one, and + and - add and remove.
 *
 * @param unmet the older versions that it allows, which are never offered
 */
record ProtocolString(List<String> versions, List<String> unmet) {
    private static final List<String> OFFERED = List.of("TLSv1.3", "TLSv1.2");
    private static final List<String> OLDER = List.of("TLSv1.1", "TLSv1", "SSLv3", "SSLv2");

    static ProtocolString parse(String text) {
        Set<String> allowed = new HashSet<>();
        for (String term : text.strip().split("\\s+")) {
            String word = term.replaceFirst("^[+-]", "");
            boolean all = word.equalsIgnoreCase("all");
            if (term.startsWith("-")) {
                allowed.removeIf(all ? any -> true : version(word)::equals);
                continue;
            }
            if (!term.startsWith("+")) {
                allowed.clear();
            }
            allowed.addAll(all ? OFFERED : List.of(version(word)));
        }
        List<String> versions = OFFERED.stream().filter(allowed::contains).toList();
        if (versions.isEmpty()) {
            throw new InvalidValueException("it allows neither TLSv1.2 nor TLSv1.3, and no older version is offered");
        }
        return new ProtocolString(
                versions, OLDER.stream().filter(allowed::contains).toList());
    }

    private static String version(String word) {
        return Stream.concat(OFFERED.stream(), OLDER.stream())
                .filter(word::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() ->
                        new InvalidValueException("'" + word + "' is not all, TLSv1.2, TLSv1.3 or an older version"));
    }
}

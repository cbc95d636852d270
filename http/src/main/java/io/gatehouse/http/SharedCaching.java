package io.gatehouse.http;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps a response that is for one person out of the caches in front of the gateway. */
public final class SharedCaching {
    /** A CDN obeys these instead of Cache-Control: those of RFC 9213, and the vendors' older ones. */
    private static final Pattern TARGETED =
            Pattern.compile("(?i).+-Cache-Control|Surrogate-Control|Edge-Control|X-Accel-Expires");

    private static final Pattern SHARES = Pattern.compile("(?i)public|s-maxage\\s*=.*");
    private static final Pattern DIRECTIVE = Pattern.compile("(?:[^,\"]++|\"[^\"]*+\"?)++");

    private SharedCaching() {}

    public static void forbid(Headers response) {
        response.removeIf(line -> TARGETED.matcher(line.name()).matches());
        response.rewrite(
                "Cache-Control",
                value -> Optional.of(DIRECTIVE
                                .matcher(value)
                                .results()
                                .map(directive -> directive.group().strip())
                                .filter(SHARES.asMatchPredicate().negate())
                                .collect(Collectors.joining(", ")))
                        .filter(rest -> !rest.isEmpty()));
        List<String> directives = response.tokens("Cache-Control");
        if (!directives.contains("no-store") && !directives.contains("private")) {
            response.add("Cache-Control", "private");
        }
    }
}

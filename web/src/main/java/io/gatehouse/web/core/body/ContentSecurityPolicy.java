package io.gatehouse.web.core.body;

import io.gatehouse.http.Headers;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Widens a page's policy by the gateway's script, and by nothing else. */
final class ContentSecurityPolicy {
    private static final List<String> DIRECTIVES = List.of("script-src-elem", "script-src", "default-src");
    private static final Pattern STRICT = Pattern.compile("(?i)'(nonce-|sha\\d+-|strict-dynamic')");

    private ContentSecurityPolicy() {}

    /** {@code proof} is the script's nonce or hash, as a policy writes it. */
    static void allow(Headers response, String scriptUrl, String proof) {
        for (String header : List.of("Content-Security-Policy", "Content-Security-Policy-Report-Only")) {
            response.rewrite(
                    header,
                    value -> Optional.of(Stream.of(value.split(","))
                            .map(policy -> widened(policy, scriptUrl, proof))
                            .collect(Collectors.joining(","))));
        }
    }

    private static String widened(String policy, String scriptUrl, String proof) {
        for (String name : DIRECTIVES) {
            Matcher directive = Pattern.compile("(?i)(?:^|;)\\s*" + name + "(?=[\\s;]|$)([^;]*)")
                    .matcher(policy);
            if (directive.find()) {
                // A nonce would switch off 'unsafe-inline', and 'strict-dynamic' ignores URLs.
                String added = STRICT.matcher(directive.group(1)).find() ? " '" + proof + "'" : " " + scriptUrl;
                String sources = directive
                                .group(1)
                                .replace(added, "")
                                .replaceAll("(?i)\\s*'none'", "")
                                .stripTrailing()
                        + added;
                return name.equals("default-src")
                        ? policy.replaceFirst("[;\\s]+$", "") + "; script-src" + sources
                        : policy.substring(0, directive.start(1)) + sources + policy.substring(directive.end(1));
            }
        }
        return policy;
    }
}

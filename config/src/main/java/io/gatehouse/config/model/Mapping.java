package io.gatehouse.config.model;

import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.config.pattern.Regex;
import io.gatehouse.config.pattern.TextPattern;
import java.util.List;
import java.util.Optional;

/** One pattern or servlet name of a filter-mapping or servlet-mapping, with the conditions that narrow it. */
public record Mapping(
        String component,
        Target target,
        List<TextPattern> excludedUrls,
        List<Cidr> addresses,
        List<Cidr> excludedAddresses,
        Location location) {

    public sealed interface Target permits UrlPattern, ServletName {}

    /** A filter that runs whenever this servlet is called; {@code *} stands for every servlet. */
    public record ServletName(String name) implements Target {
        public boolean covers(String servlet) {
            return name.equals("*") || name.equals(servlet);
        }

        @Override
        public String toString() {
            return "servlet " + name;
        }
    }

    /** Why the mapping does not apply although its target does; nothing if it applies. */
    public Optional<String> exclusion(String path, String clientAddress) {
        for (TextPattern excluded : excludedUrls) {

            if (excluded instanceof Regex regex ? regex.coversPath(path) : excluded.test(path)) {
                return Optional.of("exclude-url-regex " + excluded + " matches");
            }
        }
        if (!addresses.isEmpty() && !Cidr.anyContains(addresses, clientAddress)) {
            return Optional.of("the client " + clientAddress + " is not in IP " + addresses);
        }
        if (Cidr.anyContains(excludedAddresses, clientAddress)) {
            return Optional.of("the client " + clientAddress + " is in exclude-IP " + excludedAddresses);
        }
        return Optional.empty();
    }
}

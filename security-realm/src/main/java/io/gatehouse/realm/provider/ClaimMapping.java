package io.gatehouse.realm.provider;

import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.users.User;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Decides from a provider's claims who somebody is, and whether they may enter.
 *
 * @param userClaim nothing for the user name, else a verified address, else the subject
 * @param otherSuffixes those of the realm's other providers, in which no name may end
 * @param levels the weakest first
 */
public record ClaimMapping(
        Optional<String> userClaim,
        String userSuffix,
        Set<String> otherSuffixes,
        Optional<String> groupsClaim,
        String groupPrefix,
        List<String> allow,
        List<Level> levels) {
    private static final Logger LOG = Logger.getLogger(ClaimMapping.class.getName());
    private static final int MAX_GROUPS = 5000;

    /** Any one of the values gives the level. */
    public record Level(String name, List<String> acr, List<String> amr) {}

    public OutsideIdentity identify(String provider, Claims claims) {
        String subject = claims.text("sub")
                .filter(User::isPossibleName)
                .orElseThrow(() -> new RejectedException("The token has no usable sub."));
        String name = name(claims, subject);
        Set<String> groups = groups(claims);
        if (allow.stream().noneMatch(rule -> allows(rule, name, groups, claims))) {
            throw RejectedException.notAllowed(name + " is not among those who may enter."
                    + (allow.stream().anyMatch(rule -> rule.startsWith("domain:"))
                                    && verifiedAddress(claims).isEmpty()
                            ? " The provider has verified no address for them (email_verified)."
                            : ""));
        }
        return new OutsideIdentity(
                OutsideIdentity.idOf(claims.text("iss").orElseThrow(), subject),
                provider,
                subject,
                name + userSuffix,
                groups.stream().map(group -> groupPrefix + group).collect(Collectors.toUnmodifiableSet()),
                claims.flattened(),
                level(claims));
    }

    private String name(Claims claims, String subject) {
        if (userClaim.equals(Optional.of("email")) && verifiedAddress(claims).isEmpty()) {
            throw RejectedException.notAllowed("The provider has not verified the address (email_verified).");
        }
        String name = User.normalise(
                userClaim.isPresent()
                        ? claims.text(userClaim.get())
                                .orElseThrow(() ->
                                        new RejectedException("The provider has sent no " + userClaim.get() + "."))
                        : claims.text("preferred_username")
                                .or(() -> verifiedAddress(claims))
                                .orElse(subject));
        String whole = (name + userSuffix).toLowerCase(Locale.ROOT);
        if (!User.isPossibleName(name)
                || otherSuffixes.stream()
                        .anyMatch(suffix -> suffix.length() > userSuffix.length()
                                && whole.endsWith(suffix.toLowerCase(Locale.ROOT)))) {
            throw RejectedException.notAllowed("The user name from the provider cannot be used here.");
        }
        return name;
    }

    private Set<String> groups(Claims claims) {
        if (groupsClaim.isEmpty()) {
            return Set.of();
        }
        String claim = groupsClaim.get();
        if (claims.find(claim).isEmpty()
                && (claims.find("_claim_names." + claim).isPresent() || claims.isTrue("hasgroups"))) {
            throw RejectedException.notAllowed(
                    "The provider has left the groups out of the token (_claim_names), as it does when there are many."
                            + " The gateway has no right to fetch them. Have the provider send only the groups of this application.");
        }
        List<String> groups = claims.texts(claim);
        if (groups.size() > MAX_GROUPS) {
            throw RejectedException.notAllowed("The provider names more than " + MAX_GROUPS + " groups.");
        }
        // Keycloak writes a group as its path. In a list of roles, a name with a comma would turn into two.
        Map<Boolean, Set<String>> usable = groups.stream()
                .map(group -> group.replaceFirst("^/", "").strip())
                .collect(Collectors.partitioningBy(
                        group -> User.isPossibleName(group) && !group.contains(","), Collectors.toSet()));
        int dropped = usable.getOrDefault(false, Set.of()).size();
        if (dropped > 0) {
            LOG.warning(
                    dropped
                            + " groups from a provider are left out: a name has a comma, as a DN does, or is no possible name.");
        }
        return usable.getOrDefault(true, Set.of());
    }

    private static boolean allows(String rule, String name, Set<String> groups, Claims claims) {
        String value = rule.substring(rule.indexOf(':') + 1);
        return rule.equals("*")
                || (rule.startsWith("group:") && groups.contains(value))
                || (rule.startsWith("user:") && name.equals(value))
                || (rule.startsWith("domain:")
                        && verifiedAddress(claims)
                                .filter(address -> address.matches("[^@]+@(?i)" + Pattern.quote(value)))
                                .isPresent());
    }

    private static Optional<String> verifiedAddress(Claims claims) {
        return claims.text("email").filter(any -> claims.isTrue("email_verified"));
    }

    private Optional<String> level(Claims claims) {
        return levels.stream()
                .filter(level -> !Collections.disjoint(level.acr, claims.texts("acr"))
                        || !Collections.disjoint(level.amr, claims.texts("amr")))
                .map(Level::name)
                .reduce((weaker, stronger) -> stronger);
    }
}

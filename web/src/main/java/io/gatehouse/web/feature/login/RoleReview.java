package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Warns of roles and levels that a filter names and nobody can hold. Such a rule shuts everybody out, or nobody. */
final class RoleReview {
    private RoleReview() {}

    static void run(Review review, Parameter<List<String>> parameter, Parameter<String> realmParameter) {
        List<RealmConfig> realms = realmsBefore(review, realmParameter);
        for (String name : review.settings().get(parameter)) {
            List<String> obstacles = realms.stream()
                    .flatMap(realm -> obstacle(realm, name).stream())
                    .toList();
            if (!realms.isEmpty() && obstacles.size() == realms.size()) {
                review.warning(parameter, parameter.name() + ": nobody can hold '" + name + "'. " + obstacles.get(0));
            }
        }
    }

    /** The filter's own realm, or else those of the login filters that run before it. */
    private static List<RealmConfig> realmsBefore(Review review, Parameter<String> realm) {
        Set<String> names = review.settings()
                .find(realm)
                .map(Set::of)
                .orElseGet(() -> review.chains().stream()
                        .flatMap(chain -> chain.stream().limit(Math.max(0, chain.indexOf(review.component()))))
                        .filter(filter -> filter.plays(Roles.LOGIN))
                        .flatMap(login -> ((ComponentConfig.Declared) login).settings().find(realm).stream())
                        .collect(Collectors.toSet()));
        return review.auth().realms().values().stream()
                .filter(candidate -> names.contains(candidate.name()))
                .toList();
    }

    private static Optional<String> obstacle(RealmConfig realm, String name) {
        String unreached = "No flow of the realm '" + realm.name() + "' leads to the level ";
        if (realm.settings().get(RealmConfig.LEVELS).contains(name)) {
            return reaches(realm, name) ? Optional.empty() : Optional.of(unreached + name + ".");
        }
        if (realm.roles().isEmpty()) {
            // Any group is a role then, and the groups are in the database.
            return Optional.empty();
        }
        List<Settings> rules = realm.roles().stream()
                .filter(rule -> rule.get(RealmConfig.ROLE_NAME).equals(name))
                .toList();
        if (rules.isEmpty()) {
            List<String> known = realm.roles().stream()
                    .map(rule -> rule.get(RealmConfig.ROLE_NAME))
                    .distinct()
                    .toList();
            return Optional.of(
                    "The realm '" + realm.name() + "' has <Role> elements, so its groups are no longer roles."
                            + " If it is a group, add <Role name=\"" + name + "\" groups=\"" + name + "\"/>. "
                            + Suggestions.among(name, known));
        }
        return rules.stream()
                        .anyMatch(rule -> rule.find(RealmConfig.LEVEL)
                                .map(level -> reaches(realm, level))
                                .orElse(true))
                ? Optional.empty()
                : Optional.of(unreached + rules.get(0).get(RealmConfig.LEVEL) + ", which the role needs.");
    }

    private static boolean reaches(RealmConfig realm, String level) {
        List<String> levels = realm.settings().get(RealmConfig.LEVELS);
        return Stream.concat(
                        realm.flows().stream().map(FlowConfig::level),
                        realm.providers().values().stream()
                                .flatMap(provider -> provider.levels().stream())
                                .map(given -> given.get(ProviderConfig.LEVEL_NAME)))
                .anyMatch(reached -> levels.indexOf(reached) >= levels.indexOf(level));
    }
}

package io.gatehouse.realm.users;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Turns groups into roles. Without rules, the groups are the roles.
 *
 * @param levels the authentication levels, the weakest first
 */
public record RoleMapping(List<Rule> rules, List<String> levels) {

    /** The role goes to members of any of the groups ({@code *} is everyone) who have reached the level. */
    public record Rule(String role, Set<String> groups, Optional<String> level) {}

    public SortedSet<String> roles(Set<String> groups, String level) {
        if (rules.isEmpty()) {
            return new TreeSet<>(groups);
        }
        return rules.stream()
                .filter(rule -> rule.groups.contains("*") || !Collections.disjoint(rule.groups, groups))
                .filter(rule -> rule.level.map(needed -> reaches(level, needed)).orElse(true))
                .map(Rule::role)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    public boolean reaches(String level, String needed) {
        return levels.contains(needed) && levels.indexOf(level) >= levels.indexOf(needed);
    }

    /** Whether somebody holds a role or a level. A group that is named like a level does not stand in for it. */
    public boolean holds(Set<String> roles, String level, String wanted) {
        return levels.contains(wanted) ? reaches(level, wanted) : roles.contains(wanted);
    }
}

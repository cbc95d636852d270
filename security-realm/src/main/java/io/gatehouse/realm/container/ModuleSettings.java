package io.gatehouse.realm.container;

import io.gatehouse.realm.users.RoleMapping;
import jakarta.servlet.ServletContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A module's settings: a system property, else the environment variable of that name in capitals, else a context-param. */
record ModuleSettings(ServletContext context) {

    Optional<String> find(String name) {
        return Stream.of(
                        System.getProperty(name),
                        System.getenv(name.toUpperCase(Locale.ROOT).replace('.', '_')),
                        context.getInitParameter(name))
                .filter(value -> value != null && !value.isBlank())
                .map(String::strip)
                .findFirst();
    }

    String require(String name) {
        return find(name).orElseThrow(() -> new IllegalStateException("The setting " + name + " is missing."));
    }

    /** {@code gatehouse.roles} holds entries such as {@code user=users,admins}, apart by semicolons or lines. */
    RoleMapping roles() {
        List<RoleMapping.Rule> rules = new ArrayList<>();
        for (String entry : find("gatehouse.roles").orElse("").split("[;\\n]")) {
            String[] parts = entry.strip().split("\\s*=\\s*");
            if (parts.length == 2) {
                rules.add(new RoleMapping.Rule(
                        parts[0], Set.copyOf(List.of(parts[1].split("[\\s,]+"))), Optional.empty()));
            } else if (!entry.isBlank()) {
                throw new IllegalStateException(
                        "gatehouse.roles: '" + entry.strip() + "' is not of the form role=group,group.");
            }
        }
        return new RoleMapping(rules, List.of());
    }
}

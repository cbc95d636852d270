package io.gatehouse.launcher.tools;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Parameter.Trait;
import io.gatehouse.web.core.component.RequestFlags;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The reference page, made from the components' declarations. */
final class ComponentReference {
    private ComponentReference() {}

    static String markdown(List<Declaration> components) {
        StringBuilder page = new StringBuilder("""
                # Components

                Made by `./gatehouse components --markdown`. Every component also takes
                [`RequestFlags`](configuration.md#requestflags). A parameter that an earlier component has too is only named.
                """);
        Map<String, String> firstOwner = new HashMap<>();
        for (Declaration component : components) {
            page.append("\n## ")
                    .append(component.name())
                    .append("\n\n")
                    .append(component.summary())
                    .append("\n");
            Map<String, List<String>> elsewhere = new LinkedHashMap<>();
            StringBuilder rows = new StringBuilder();
            for (Parameter<?> parameter : component.parameters()) {
                String row = "| `" + parameter.name() + "` | " + cell(facts(parameter)) + " | "
                        + cell(parameter.about().help()) + " |\n";
                if (parameter.is(Trait.NO_EFFECT)) {
                    elsewhere
                            .computeIfAbsent("No effect. " + parameter.about().help(), any -> new ArrayList<>())
                            .add(parameter.name());
                } else if (firstOwner.containsKey(row)) {
                    elsewhere
                            .computeIfAbsent("As in " + firstOwner.get(row) + ".", any -> new ArrayList<>())
                            .add(parameter.name());
                } else if (!parameter.equals(RequestFlags.PARAMETER)) {
                    firstOwner.put(row, component.name());
                    rows.append(row);
                }
            }
            page.append(rows.isEmpty() ? "" : "\n| Parameter | Value | Meaning |\n|---|---|---|\n" + rows);
            elsewhere.forEach((note, names) -> page.append("\n`")
                    .append(String.join("`, `", names))
                    .append("`: ")
                    .append(cell(note))
                    .append("\n"));
        }
        return page.toString();
    }

    static String facts(Parameter<?> parameter) {
        if (parameter.is(Trait.NO_EFFECT)) {
            return "no effect";
        }
        List<String> facts = new ArrayList<>(List.of(parameter.type().name()));
        Stream.of(Trait.REQUIRED, Trait.CONDITIONAL)
                .filter(parameter::is)
                .forEach(trait -> facts.add(trait.name().toLowerCase(Locale.ROOT)));
        Optional.ofNullable(parameter.about().defaultValue())
                .filter(text -> !text.isEmpty())
                .ifPresent(text -> facts.add("default `" + text + "`"));
        Optional.ofNullable(parameter.about().secureValue()).ifPresent(text -> facts.add("secure `" + text + "`"));
        return String.join("; ", facts);
    }

    private static String cell(String text) {
        return text.replace("|", "\\|").replace("<", "&lt;");
    }
}

package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.declaration.WrittenValue;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.xml.XmlElement;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads the filter and servlet elements of one web.xml. */
record ComponentReader(
        XmlElement root,
        Catalog catalog,
        Path docBase,
        SettingsReader settings,
        ElementValues values,
        Diagnostics diagnostics) {

    Map<String, ComponentConfig> read(Kind kind) {
        String word = kind.word();
        Set<String> seen = new HashSet<>();
        Map<String, ComponentConfig> components = new LinkedHashMap<>();
        for (XmlElement element : root.children(word)) {
            element.allowOnly(
                    List.of(
                            word + "-name",
                            word + "-class",
                            word + "-lib",
                            "init-param",
                            "load-on-startup",
                            "async-supported",
                            "display-name",
                            "description",
                            "icon"),
                    diagnostics);
            element.child(word + "-lib")
                    .ifPresent(library -> diagnostics.warning(
                            library.location(),
                            "<" + library.name()
                                    + "> has no effect. Components are built in, or jars in WEB-INF/lib."));
            Optional<String> name = values.required(element, word + "-name", ValueTypes.TEXT);
            Optional<String> className = values.required(element, word + "-class", ValueTypes.TEXT);
            if (name.isPresent() && !seen.add(name.get())) {
                diagnostics.error(element.location(), "There is already a " + word + " named '" + name.get() + "'.");
            } else if (name.isPresent() && className.isPresent()) {
                read(element, kind, name.get(), className.get())
                        .ifPresent(found -> components.put(found.name(), found));
            }
        }
        return Collections.unmodifiableMap(components);
    }

    /** Includes components with errors, so that naming one is not reported as a second error. */
    List<String> names(Kind kind) {
        return root.children(kind.word()).stream()
                .flatMap(element -> element.child(kind.word() + "-name").stream())
                .map(XmlElement::value)
                .toList();
    }

    private Optional<ComponentConfig> read(XmlElement element, Kind kind, String name, String className) {
        List<WrittenValue> written = values.parameters(element, "init-param");
        String owner = kind.word() + " '" + name + "'";
        Optional<Declaration> declaration = declaration(kind, className);
        if (declaration.isPresent()) {
            checkReferences(owner, declaration.get(), written);
            return settings.read(owner, element.location(), declaration.get().parameters(), written)
                    .map(checked -> new ComponentConfig.Declared(name, element.location(), declaration.get(), checked));
        }
        if (catalog.hasClass(className, kind, docBase)) {
            return custom(owner, element.location(), written)
                    .map(parameters -> new ComponentConfig.Custom(name, element.location(), className, parameters));
        }
        List<String> known = catalog.declarations().stream()
                .filter(each -> each.kind() == kind)
                .map(Declaration::name)
                .toList();
        diagnostics.error(
                element.child(kind.word() + "-class").orElseThrow().location(),
                owner + ": '" + className + "' is not a " + kind.word() + " class. "
                        + Suggestions.amongClasses(shortName(className), known));
        return Optional.empty();
    }

    private Optional<Map<String, String>> custom(String owner, Location location, List<WrittenValue> written) {
        List<Parameter<String>> parameters = written.stream()
                .map(WrittenValue::name)
                .distinct()
                .map(name -> Parameter.of(name, ValueTypes.TEXT, "").byDefault(""))
                .toList();
        return settings.read(owner, location, parameters, written)
                .map(checked ->
                        parameters.stream().collect(Collectors.toUnmodifiableMap(Parameter::name, checked::get)));
    }

    private void checkReferences(String owner, Declaration declaration, List<WrittenValue> written) {
        for (Parameter<?> parameter : declaration.parameters()) {
            String role = parameter.about().role();
            if (role != null) {
                written.stream()
                        .filter(value -> value.name().equals(parameter.name())
                                && !value.text().isBlank())
                        .reduce((earlier, later) -> later)
                        .ifPresent(value -> checkReference(owner, role, value));
            }
        }
    }

    private void checkReference(String owner, String role, WrittenValue value) {
        List<String> fitting = root.children("servlet").stream()
                .filter(servlet -> servlet.child("servlet-class")
                        .flatMap(className -> declaration(Kind.SERVLET, className.value()))
                        .map(found -> found.roles().contains(role))
                        // An unknown class has its own error, and a user's own class is judged when it loads.
                        .orElse(true))
                .flatMap(servlet -> servlet.child("servlet-name").stream())
                .map(XmlElement::value)
                .toList();
        String name;
        try {
            name = values.variables().expand(value.text()).strip();
        } catch (InvalidValueException reportedWithTheValue) {
            return;
        }
        if (!fitting.contains(name)) {
            diagnostics.error(
                    value.location(),
                    owner + ": " + value.name() + ": '" + name + "' is not the name of a servlet that serves as " + role
                            + ". " + Suggestions.among(name, fitting));
        }
    }

    private Optional<Declaration> declaration(Kind kind, String className) {
        return catalog.declarations().stream()
                .filter(each -> each.kind() == kind && each.name().equals(shortName(className)))
                .findFirst();
    }

    private static String shortName(String className) {
        return className.substring(className.lastIndexOf(':') + 1).strip();
    }
}

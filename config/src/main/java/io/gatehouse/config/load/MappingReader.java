package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.config.xml.XmlElement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the filter-mapping and servlet-mapping elements of one web.xml. */
record MappingReader(XmlElement root, ComponentReader components, ElementValues values, Diagnostics diagnostics) {
    private static final ValueType<UrlPattern> URL_PATTERN = ValueType.of("url-pattern", UrlPattern::parse);
    private static final ValueType<List<Cidr>> RANGES = ValueType.of("address ranges", Cidr::parseList);

    List<Mapping> read(Kind kind) {
        List<Mapping> mappings = root.children(kind.word() + "-mapping").stream()
                .flatMap(element -> read(element, kind).stream())
                .toList();
        if (kind == Kind.SERVLET) {
            refuseUnreachable(mappings);
        }
        return mappings;
    }

    private List<Mapping> read(XmlElement element, Kind kind) {
        String nameElement = kind.word() + "-name";
        element.allowOnly(
                Stream.of(
                                nameElement,
                                "url-pattern",
                                "servlet-name",
                                "exclude-url-regex",
                                "IP",
                                "exclude-IP",
                                "description")
                        .distinct()
                        .toList(),
                diagnostics);
        Optional<String> component = values.required(element, nameElement, nameOf(kind));
        List<Mapping.Target> targets = new ArrayList<>(values.all(element, "url-pattern", URL_PATTERN));
        if (kind == Kind.FILTER) {
            ValueType<String> servlet = ValueTypes.TEXT.map(
                    name -> name.equals("*") ? name : nameOf(Kind.SERVLET).parse(name));
            targets.addAll(values.all(element, "servlet-name", servlet.map(Mapping.ServletName::new)));
        }
        if (element.child("url-pattern").isEmpty()
                && (kind == Kind.SERVLET || element.child("servlet-name").isEmpty())) {
            diagnostics.error(element.location(), "<" + element.name() + "> needs a <url-pattern>.");
        }
        List<TextPattern> excluded = flat(element, "exclude-url-regex", ValueTypes.PATTERN.lines());
        List<Cidr> addresses = flat(element, "IP", RANGES);
        List<Cidr> excludedAddresses = flat(element, "exclude-IP", RANGES);
        return component.stream()
                .flatMap(name -> targets.stream()
                        .map(target ->
                                new Mapping(name, target, excluded, addresses, excludedAddresses, element.location())))
                .toList();
    }

    private <T> List<T> flat(XmlElement element, String child, ValueType<List<T>> type) {
        return values.all(element, child, type).stream().flatMap(List::stream).toList();
    }

    private ValueType<String> nameOf(Kind kind) {
        return ValueTypes.TEXT.map(name -> {
            List<String> names = components.names(kind);
            if (!names.contains(name)) {
                throw new InvalidValueException(
                        "there is no " + kind.word() + " '" + name + "'. " + Suggestions.among(name, names));
            }
            return name;
        });
    }

    private void refuseUnreachable(List<Mapping> mappings) {
        Map<Mapping.Target, Mapping> taken = new HashMap<>();
        for (Mapping mapping : mappings) {
            Mapping earlier = taken.get(mapping.target());
            if (earlier != null && !earlier.component().equals(mapping.component())) {
                diagnostics.error(
                        mapping.location(),
                        mapping.target() + " is already mapped to the servlet '" + earlier.component() + "' on line "
                                + earlier.location().line() + ".");
            } else if (mapping.excludedUrls().isEmpty()
                    && mapping.addresses().isEmpty()
                    && mapping.excludedAddresses().isEmpty()) {
                taken.put(mapping.target(), mapping);
            }
        }
    }
}

package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.model.UrlPattern;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Changes one mapping. What is taken off it stays on the other mappings that had inherited it. */
public final class MappingEditor {
    private final WebXml xml;
    private final MappingView mapping;

    public MappingEditor(WebXml xml, String servlet) {
        this.xml = xml;
        this.mapping = new MappingView(xml, servlet);
    }

    /** Assigned filters and switched-off ones follow the mapping to its new paths. */
    public void setPaths(List<UrlPattern> wanted) {
        List<UrlPattern> old = mapping.paths();
        List<UrlPattern> added =
                wanted.stream().filter(path -> !old.contains(path)).toList();
        for (FilterRow row : lastFirst(mapping.filters())) {
            List<UrlPattern> patterns = Patterns.parse(row.rule().patterns());
            if (isSwitchedOffHere(row)) {
                exclude(
                        row,
                        wanted.stream()
                                .filter(path -> Patterns.exclusion(path).isPresent())
                                .toList());
            } else if (row.assigned()
                    && !patterns.isEmpty()
                    && patterns.stream().noneMatch(Patterns::coversAll)) {
                boolean follows = row.whole() || !wanted.containsAll(patterns);
                narrow(
                        row,
                        wanted.stream()
                                .filter(path -> Patterns.anyCovers(patterns, path) || (follows && added.contains(path)))
                                .toList());
            }
        }
        List<WebXml.Rule> rules = mapping.servletRules();
        if (rules.isEmpty()) {
            xml.addRule(Kind.SERVLET, mapping.name(), Patterns.texts(wanted), Integer.MAX_VALUE);
        }
        for (WebXml.Rule rule : lastFirst(rules)) {
            setPatterns(
                    rule,
                    Stream.concat(
                                    Patterns.parse(rule.patterns()).stream().filter(wanted::contains),
                                    rule.equals(rules.get(0)) ? added.stream() : Stream.empty())
                            .toList());
        }
    }

    public void remove() {
        setPaths(List.of());
        for (WebXml.Rule rule : lastFirst(xml.rules(Kind.FILTER))) {
            if (rule.patterns().isEmpty() && rule.servlets().equals(List.of(mapping.name()))) {
                xml.remove(rule);
            }
        }
        xml.remove(Kind.SERVLET, mapping.name());
    }

    /** Puts the filter before the filter-mapping with that index, or last. */
    public void assign(String filter, int before) {
        List<UrlPattern> paths = Patterns.withoutOverlap(mapping.paths());
        if (paths.isEmpty()) {
            throw new InvalidValueException("Give the mapping a path first.");
        }
        // The filter would run twice where a narrower mapping has it too.
        int place = before;
        for (WebXml.Rule rule : lastFirst(xml.rules(Kind.FILTER))) {
            if (rule.component().equals(filter)
                    && rule.servlets().isEmpty()
                    && Patterns.parse(rule.patterns()).stream()
                            .allMatch(pattern -> Patterns.anyCovers(paths, pattern))) {
                xml.remove(rule);
                place = Math.min(place, rule.index());
            }
        }
        xml.addRule(Kind.FILTER, xml.get(Kind.FILTER, filter).name(), Patterns.texts(paths), place);
    }

    public void move(FilterRow row, int before) {
        xml.move(current(row).rule(), before);
    }

    /** Unassigns the filter, or switches an inherited one off. */
    public void takeOff(FilterRow seen) {
        FilterRow row = current(seen);
        if (row.assigned()) {
            narrow(row, List.of());
        } else {
            exclude(row, mapping.paths());
        }
    }

    public void switchOn(FilterRow seen) {
        exclude(current(seen), List.of());
        if (mapping.filters().stream()
                .anyMatch(row -> row.rule().index() == seen.rule().index() && !row.on())) {
            throw new InvalidValueException(
                    "'" + seen.name() + "' is switched off for a wider path than this mapping's. Switch it on there.");
        }
    }

    private FilterRow current(FilterRow seen) {
        return mapping.filters().stream()
                .filter(row -> row.rule().equals(seen.rule()))
                .findFirst()
                .orElseThrow(() -> new InvalidValueException(
                        "The filters have changed since this page was shown. Please open it again."));
    }

    private boolean isSwitchedOffHere(FilterRow row) {
        return !row.on() && !Collections.disjoint(row.rule().exclusions(), ownExclusions());
    }

    private List<String> ownExclusions() {
        return mapping.paths().stream()
                .flatMap(path -> Patterns.exclusion(path).stream())
                .toList();
    }

    private void exclude(FilterRow row, List<UrlPattern> paths) {
        List<String> exclusions = new ArrayList<>(row.rule().exclusions());
        exclusions.removeAll(ownExclusions());
        paths.forEach(path -> exclusions.add(Patterns.exclusion(path)
                .orElseThrow(() -> new InvalidValueException("'" + row.name() + "' cannot be switched off for " + path
                        + ", because other mappings would lose it too."))));
        xml.setAll(row.rule(), WebXml.EXCLUSION, exclusions);
    }

    /** Leaves an assigned filter on these paths, and on those of the mappings that inherit it. */
    private void narrow(FilterRow row, List<UrlPattern> own) {
        List<UrlPattern> patterns = Patterns.parse(row.rule().patterns());
        Stream<UrlPattern> heirs = mapping.others().stream()
                .flatMap(other -> other.paths().stream())
                .filter(path -> Patterns.anyCovers(patterns, path));
        List<UrlPattern> kept =
                Patterns.withoutOverlap(Stream.concat(own.stream(), heirs).toList());
        if (own.isEmpty() && !kept.isEmpty()) {
            xml.setAll(row.rule(), "servlet-name", List.of());
        }
        setPatterns(row.rule(), kept);
    }

    private void setPatterns(WebXml.Rule rule, List<UrlPattern> patterns) {
        if (patterns.isEmpty()) {
            xml.remove(rule);
        } else if (!Set.copyOf(patterns).equals(Set.copyOf(Patterns.parse(rule.patterns())))) {
            xml.setAll(rule, WebXml.URL_PATTERN, Patterns.texts(patterns));
        }
    }

    /** Removing a rule shifts those after it. */
    private static <T> List<T> lastFirst(List<T> items) {
        List<T> reversed = new ArrayList<>(items);
        Collections.reverse(reversed);
        return reversed;
    }
}

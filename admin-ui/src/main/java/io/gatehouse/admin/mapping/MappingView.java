package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.model.UrlPattern;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A mapping: one servlet of a web.xml, the paths that lead to it, and the filters on the way. */
public record MappingView(WebXml xml, String name) {
    static final String LOGIN = "IdentityCreationFilter";
    static final String SESSION = "SessionManagementFilter";

    /** The servlets that have paths. */
    public static List<MappingView> allOf(WebXml xml) {
        return xml.rules(Kind.SERVLET).stream()
                .map(WebXml.Rule::component)
                .distinct()
                .filter(name -> xml.find(Kind.SERVLET, name).isPresent())
                .map(name -> new MappingView(xml, name))
                .toList();
    }

    public WebXml.Component servlet() {
        return xml.get(Kind.SERVLET, name);
    }

    List<WebXml.Rule> servletRules() {
        return xml.rules(Kind.SERVLET).stream()
                .filter(rule -> rule.component().equals(name))
                .toList();
    }

    public List<UrlPattern> paths() {
        return Patterns.parse(servletRules().stream()
                .flatMap(rule -> rule.patterns().stream())
                .distinct()
                .toList());
    }

    /** The path at which people open it. */
    public String entry() {
        return Patterns.withoutOverlap(paths()).stream()
                .filter(path -> path.form() != UrlPattern.Form.EXTENSION)
                .findFirst()
                .map(path -> path.literal()
                        + (path.form() == UrlPattern.Form.PATH || path.form() == UrlPattern.Form.DEFAULT ? "/" : ""))
                .orElse("/");
    }

    /** In the order in which they run. */
    public List<FilterRow> filters() {
        List<UrlPattern> paths = paths();
        Map<String, WebXml.Component> filters = xml.components(Kind.FILTER).stream()
                .collect(Collectors.toMap(WebXml.Component::name, filter -> filter, (first, second) -> first));
        List<UrlPattern> narrower = Patterns.parse(xml.rules(Kind.SERVLET).stream()
                        .filter(rule -> !rule.component().equals(name))
                        .flatMap(rule -> rule.patterns().stream())
                        .toList())
                .stream()
                .filter(other -> paths.stream().noneMatch(own -> Patterns.covers(other, own)))
                .toList();
        return xml.rules(Kind.FILTER).stream()
                .flatMap(rule -> Stream.ofNullable(filters.get(rule.component()))
                        .flatMap(filter -> row(rule, filter, paths, narrower).stream()))
                .toList();
    }

    /** {@code narrower} are the paths that other mappings take away from this one. */
    private Optional<FilterRow> row(
            WebXml.Rule rule, WebXml.Component filter, List<UrlPattern> paths, List<UrlPattern> narrower) {
        List<UrlPattern> patterns = Patterns.parse(rule.patterns());
        boolean byName = rule.servlets().contains(name) || rule.servlets().contains("*");
        List<UrlPattern> covered = paths.stream()
                .filter(path -> byName || Patterns.anyCovers(patterns, path))
                .toList();
        boolean inside = patterns.stream()
                .anyMatch(pattern -> !Patterns.anyCovers(narrower, pattern)
                        && (pattern.form() == UrlPattern.Form.EXTENSION || Patterns.anyCovers(paths, pattern)));
        if (covered.isEmpty() && !inside) {
            return Optional.empty();
        }
        long excluded = covered.stream()
                .filter(path -> Patterns.isExcluded(path, rule.exclusions()))
                .count();
        boolean on = covered.isEmpty() || excluded < covered.size();
        return Optional.of(new FilterRow(
                rule,
                filter,
                paths.containsAll(patterns) && rule.servlets().stream().allMatch(name::equals),
                on,
                covered.size() == paths.size() && !rule.byAddress() && (!on || excluded == 0)));
    }

    /** The filters of the file that do not concern this mapping yet. */
    public List<WebXml.Component> available() {
        Set<String> used = filters().stream().map(FilterRow::name).collect(Collectors.toSet());
        return xml.components(Kind.FILTER).stream()
                .filter(filter -> !used.contains(filter.name()))
                .toList();
    }

    /** The realm whose login guards all of the mapping; empty if none does. */
    public String realm() {
        return login().map(MappingView::realmOf).orElse("");
    }

    Optional<FilterRow> login() {
        return filters().stream()
                .filter(row -> row.is(LOGIN) && row.alwaysRuns())
                .findFirst();
    }

    static String realmOf(FilterRow login) {
        return login.filter().parameters().getOrDefault("Realm", "");
    }

    List<MappingView> others() {
        return allOf(xml).stream().filter(other -> !other.name.equals(name)).toList();
    }
}

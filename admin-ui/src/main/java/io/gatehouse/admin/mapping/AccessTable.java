package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.model.UrlPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Who may enter a mapping's paths. It shows and writes those role filters that say nothing else. */
public final class AccessTable {
    private static final String TYPE = "SecurityRoleFilter";
    private static final String ROLES = "RolesRequired";
    private static final List<String> OF_THE_LOGIN = List.of("AuthenticationServlet", "LoginRendererServlet");
    private static final String QUERY_LOGIN = "AllowLoginWithQueryString";

    /** An empty path stands for the whole mapping. */
    public static final class Row {
        private String path = "";
        private String roles = "";
        private boolean secondFactor;

        public String getPath() {
            return path;
        }

        public void setPath(String path) {
            this.path = path;
        }

        public String getRoles() {
            return roles;
        }

        public void setRoles(String roles) {
            this.roles = roles;
        }

        public boolean isSecondFactor() {
            return secondFactor;
        }

        public void setSecondFactor(boolean secondFactor) {
            this.secondFactor = secondFactor;
        }
    }

    private final List<Row> rows = new ArrayList<>();

    /** {@code level} is the one that a second factor gives. */
    AccessTable(MappingView mapping, String level) {
        for (FilterRow filter : plainOf(mapping)) {
            String path = filter.rule().patterns().stream()
                    .map(pattern -> pattern.replaceFirst("\\*$", ""))
                    .findFirst()
                    .orElse("");
            String roles = filter.filter().parameters().getOrDefault(ROLES, "");
            boolean strong = roles.equals(level);
            Row row = rows.stream()
                    .filter(each -> each.path.equals(path) && (strong || each.roles.isEmpty()))
                    .findFirst()
                    .orElseGet(this::added);
            row.path = path;
            row.secondFactor |= strong;
            row.roles = strong ? row.roles : roles;
        }
        if (rows.isEmpty()) {
            add();
        }
    }

    private static List<FilterRow> plainOf(MappingView mapping) {
        return mapping.filters().stream()
                .filter(row -> row.is(TYPE)
                        && row.rule().exclusions().isEmpty()
                        && !row.rule().byAddress())
                .filter(row -> row.filter().parameters().keySet().stream()
                        .allMatch(
                                name -> name.equals(ROLES) || name.equals(QUERY_LOGIN) || OF_THE_LOGIN.contains(name)))
                .filter(row -> mapping.xml().rules(Kind.FILTER).stream()
                                .filter(rule -> rule.component().equals(row.name()))
                                .count()
                        == 1)
                .filter(row -> row.rule().patterns().isEmpty()
                        ? row.rule().servlets().equals(List.of(mapping.name()))
                        : row.rule().servlets().isEmpty()
                                && row.rule().patterns().size() == 1
                                && isFolderOf(
                                        mapping,
                                        UrlPattern.parse(row.rule().patterns().get(0))))
                .toList();
    }

    private static boolean isFolderOf(MappingView mapping, UrlPattern pattern) {
        return pattern.form() == UrlPattern.Form.PATH && Patterns.anyCovers(mapping.paths(), pattern);
    }

    public void add() {
        added();
    }

    private Row added() {
        Row row = new Row();
        rows.add(row);
        return row;
    }

    public void remove(Row row) {
        rows.remove(row);
    }

    boolean needsSecondFactor() {
        return rows.stream().anyMatch(Row::isSecondFactor);
    }

    /** The roles come first, so that nobody is asked for a second factor in vain. */
    void writeTo(MappingView mapping, String level) {
        WebXml xml = mapping.xml();
        plainOf(mapping).forEach(old -> xml.remove(Kind.FILTER, old.name()));
        FilterRow login =
                mapping.login().orElseThrow(() -> new InvalidValueException("Choose a realm for this mapping first."));
        int place = login.rule().index() + 1;
        for (Row row : rows.stream().filter(each -> !each.roles.isBlank()).toList()) {
            write(mapping, login, row.path, "-roles", row.roles.strip(), place++);
        }
        for (Row row : rows.stream().filter(Row::isSecondFactor).toList()) {
            write(mapping, login, row.path, "-second-factor", level, place++);
        }
    }

    private static void write(
            MappingView mapping, FilterRow login, String path, String suffix, String roles, int place) {
        WebXml xml = mapping.xml();
        Map<String, String> parameters = new TreeMap<>(Map.of(ROLES, roles, QUERY_LOGIN, "false"));
        OF_THE_LOGIN.forEach(
                name -> parameters.put(name, login.filter().parameters().getOrDefault(name, "")));
        String name = xml.freeName(Kind.FILTER, mapping.name() + suffix);
        xml.add(new WebXml.Component(Kind.FILTER, name, TYPE, parameters));
        if (path.isBlank()) {
            xml.addServletRule(name, mapping.name(), place);
            return;
        }
        UrlPattern pattern =
                UrlPattern.parse(path.strip().replaceFirst("^/?", "/").replaceFirst("/?\\*?$", "/*"));
        if (!isFolderOf(mapping, pattern)) {
            throw new InvalidValueException(path + " is not within this mapping, which is at " + mapping.entry() + ".");
        }
        xml.addRule(Kind.FILTER, name, List.of(pattern.toString()), place);
    }

    public List<Row> getRows() {
        return rows;
    }
}

package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.edit.WebXml;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Puts a mapping behind a realm's login, and makes whatever that needs and the file lacks, with secure values. */
public final class RealmAssignment {
    private final WebXml xml;
    private final MappingView mapping;
    private final MappingEditor editor;

    public RealmAssignment(WebXml xml, String servlet) {
        this.xml = xml;
        this.mapping = new MappingView(xml, servlet);
        this.editor = new MappingEditor(xml, servlet);
    }

    /** An empty name opens the mapping to everybody. */
    public void set(String realm) {
        Predicate<FilterRow> wanted =
                row -> row.is(MappingView.LOGIN) && MappingView.realmOf(row).equals(realm);
        Predicate<FilterRow> rival = row -> row.is(MappingView.LOGIN) && row.alwaysRuns() && !wanted.test(row);
        for (long left = mapping.filters().stream().filter(rival).count(); left > 0; left--) {
            first(rival).ifPresent(editor::takeOff);
        }
        if (!realm.isEmpty()) {
            FilterRow session = ensure(row -> row.is(MappingView.SESSION), this::sessionFilter, 0);
            ensure(wanted, () -> loginFilter(realm), session.rule().index() + 1);
        }
    }

    private FilterRow ensure(Predicate<FilterRow> kind, Supplier<String> filter, int place) {
        if (first(kind.and(FilterRow::alwaysRuns)).isEmpty()) {
            first(kind.and(FilterRow::whole))
                    .ifPresentOrElse(editor::switchOn, () -> editor.assign(filter.get(), place));
        }
        return first(kind.and(FilterRow::alwaysRuns)).orElseThrow();
    }

    private Optional<FilterRow> first(Predicate<FilterRow> test) {
        return mapping.filters().stream().filter(test).findFirst();
    }

    private String sessionFilter() {
        return existing(
                        Kind.FILTER,
                        filter -> filter.type().equals(MappingView.SESSION)
                                && "cookie".equalsIgnoreCase(filter.parameters().get("Identification")))
                .orElseGet(() -> add(
                        Kind.FILTER,
                        "Session",
                        MappingView.SESSION,
                        Map.of(
                                "Servlet", servlet("Store", "PostgreSQLSessionStoreServlet"),
                                "Identification", "cookie",
                                "Cookie.Name", "gatehouse",
                                "MaxInactiveInterval", "1800",
                                "MaxLifetime", "28800")));
    }

    private String loginFilter(String realm) {
        return existing(
                        Kind.FILTER,
                        filter -> filter.type().equals(MappingView.LOGIN)
                                && realm.equals(filter.parameters().get("Realm")))
                .orElseGet(() -> add(
                        Kind.FILTER,
                        realm.equals("default") ? "Login" : "Login-" + realm,
                        MappingView.LOGIN,
                        Map.of(
                                "AuthenticationServlet",
                                servlet("Users", "RealmAuthenticationServlet"),
                                "LoginRendererServlet",
                                servlet("LoginPage", "LoginRendererServlet"),
                                "Realm",
                                realm,
                                "EntryPointID",
                                "gatehouse",
                                "DelegateSecToken",
                                "true",
                                "AllowLoginWithQueryString",
                                "false")));
    }

    private String servlet(String name, String type) {
        return existing(Kind.SERVLET, servlet -> servlet.type().equals(type))
                .orElseGet(() -> add(Kind.SERVLET, name, type, Map.of()));
    }

    private Optional<String> existing(Kind kind, Predicate<WebXml.Component> test) {
        return xml.components(kind).stream()
                .filter(test)
                .map(WebXml.Component::name)
                .findFirst();
    }

    private String add(Kind kind, String wantedName, String type, Map<String, String> parameters) {
        String name = xml.freeName(kind, wantedName);
        xml.add(new WebXml.Component(kind, name, type, new TreeMap<>(parameters)));
        return name;
    }
}

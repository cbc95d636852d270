package io.gatehouse.admin.mapping;

import io.gatehouse.admin.draft.SitePage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.edit.RealmXml;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.learn.ProposedRule;
import io.gatehouse.ejb.learn.RuleLearner;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One mapping: its paths, realm, filters, servers and cookie rules. */
@Named
@ViewScoped
public class MappingPage extends SitePage {
    private static final String SERVERS = "InetAddress";
    private static final String BALANCING = "LoadBalancing";
    private static final String COOKIES = "CookieManager";

    public record GuardRow(Guard guard, Guard.Mode mode, List<ProposedRule> proposed) {}

    @EJB
    GatewayAdmin gateway;

    private MappingView mapping;
    private AccessTable access;
    private List<GuardRow> guards;
    private List<FilterRow> filters;
    private List<WebXml.Component> available;
    private Rows paths;
    private ServerList servers;
    private final Rows cookies = new Rows("store");
    private String realm;
    private boolean connector;

    @PostConstruct
    void load() {
        show(Browser.parameter("name"));
        paths = PathRows.of(mapping.paths());
        if (mapping.paths().isEmpty()) {
            paths.add();
        }
        connector = parameter(SERVERS).isPresent() && parameter(COOKIES).isPresent();
        servers = new ServerList(value(SERVERS), value(BALANCING));
        ValueTypes.TEXT.lines().parse(value(COOKIES)).stream()
                .map(line -> line.split(":", 2))
                .forEach(parts -> cookies.put(
                        parts[0].strip().toLowerCase(Locale.ROOT).replace("off", "allow"),
                        parts.length == 2 ? parts[1].strip() : ""));
    }

    private void show(String name) {
        mapping = new MappingView(getSite().open(files()), name);
        filters = mapping.filters();
        available = mapping.available();
        realm = mapping.realm();
        access = new AccessTable(mapping, realm.isEmpty() ? "" : new RealmXml(files(), realm).strongestLevel());
        List<ProposedRule> proposed = proposedFor(mapping);
        guards = Stream.of(Guard.values())
                .map(guard -> new GuardRow(
                        guard,
                        guard.modeOn(mapping),
                        proposed.stream()
                                .filter(rule -> guard.on(mapping)
                                        .filter(row -> row.name().equals(rule.filter()))
                                        .isPresent())
                                .toList()))
                .toList();
    }

    private List<ProposedRule> proposedFor(MappingView view) {
        return Stream.of(Guard.values()).anyMatch(guard -> guard.modeOn(view) == Guard.Mode.REPORTS)
                ? RuleLearner.propose(getSite().name(), view.xml(), gateway.acceptedUrls())
                : List.of();
    }

    /** A realm that has no second factor yet gets the authenticator app. */
    public void saveAccess() {
        changeFiles("The access", files -> {
            RealmXml written = new RealmXml(files, mapping.realm());
            return getSite()
                    .edit(
                            access.needsSecondFactor() && !written.hasStepUp()
                                    ? written.askFor("totp", true).saved()
                                    : files,
                            xml -> access.writeTo(new MappingView(xml, mapping.name()), written.strongestLevel()));
        });
    }

    public void report(GuardRow row) {
        changeFiles("The protection", files -> row.guard.report(files, getSite(), mapping.name()));
    }

    /** With the rules that the page has shown, and no later ones. */
    public void enforce(GuardRow row) {
        change("The protection", xml -> row.guard.enforce(new MappingView(xml, mapping.name()), row.proposed));
    }

    public void switchOff(GuardRow row) {
        change(
                "The protection",
                xml -> row.guard.on(mapping).ifPresent(filter -> {
                    editor(xml).takeOff(filter);
                    if (xml.rules(Kind.FILTER).stream()
                            .noneMatch(rule -> rule.component().equals(filter.name()))) {
                        xml.remove(Kind.FILTER, filter.name());
                    }
                }));
    }

    private Optional<Parameter<?>> parameter(String name) {
        return declaration(mapping.servlet()).stream()
                .flatMap(found -> found.parameters().stream())
                .filter(each -> each.name().equals(name))
                .findFirst();
    }

    private String value(String name) {
        return parameter(name).map(mapping.servlet()::value).orElse("");
    }

    public void savePaths() {
        change("The paths", xml -> editor(xml).setPaths(PathRows.read(paths)));
    }

    public void saveRealm() {
        change("The realm", xml -> new RealmAssignment(xml, mapping.name()).set(realm));
    }

    public void saveServers() {
        change("The servers", xml -> {
            set(xml, SERVERS, servers.addresses());
            set(xml, BALANCING, servers.balancing());
        });
    }

    public void saveCookies() {
        change(
                "The cookie rules",
                xml -> set(
                        xml,
                        COOKIES,
                        cookies.getAll().stream()
                                .map(row -> row.getChoice() + (row.getText().isEmpty() ? "" : ":" + row.getText()))
                                .collect(Collectors.joining("\n"))));
    }

    private void set(WebXml xml, String name, String value) {
        xml.set(Kind.SERVLET, mapping.name(), parameter(name).orElseThrow(), value);
    }

    public void assign(String filter) {
        changeFilters(xml -> editor(xml).assign(filter, Integer.MAX_VALUE));
    }

    public void toggle(FilterRow row) {
        changeFilters(xml -> {
            if (row.on()) {
                editor(xml).takeOff(row);
            } else {
                editor(xml).switchOn(row);
            }
        });
    }

    public void raise(FilterRow row) {
        changeFilters(xml -> editor(xml).move(row, placeBefore(Math.max(0, filters.indexOf(row) - 1))));
    }

    public void lower(FilterRow row) {
        changeFilters(xml -> editor(xml).move(row, placeBefore(filters.indexOf(row) + 2)));
    }

    /** A drop names a row or an available filter, and the row before which it came to lie. */
    public void drop() {
        int row = Browser.number("row", Integer.MAX_VALUE);
        int place = placeBefore(Browser.number("before", Integer.MAX_VALUE));
        changeFilters(xml -> {
            if (row < filters.size()) {
                editor(xml).move(filters.get(row), place);
            } else {
                editor(xml).assign(Browser.parameter("filter"), place);
            }
        });
    }

    private int placeBefore(int row) {
        return row < filters.size()
                ? filters.get(row).rule().index()
                : filters.isEmpty()
                        ? Integer.MAX_VALUE
                        : filters.get(filters.size() - 1).rule().index() + 1;
    }

    public void remove() {
        if (editSite("Removed the mapping " + mapping.name(), xml -> editor(xml).remove())) {
            done("'" + mapping.name() + "' is removed in your draft.", Browser.link("mappings"));
        }
    }

    private MappingEditor editor(WebXml xml) {
        return new MappingEditor(xml, mapping.name());
    }

    private void changeFilters(Consumer<WebXml> change) {
        change("The filters", change);
    }

    /** The page stays, so that what is half typed in its other forms is not lost. */
    private void change(String what, Consumer<WebXml> change) {
        changeFiles(what, files -> new Sites(files).get(getSite().name()).edit(files, change));
    }

    private void changeFiles(String what, UnaryOperator<ConfigFiles> change) {
        if (edit(what + " of the mapping " + mapping.name(), change)) {
            show(mapping.name());
            Browser.say(FacesMessage.SEVERITY_INFO, "Saved to your draft.");
        }
    }

    public MappingView getMapping() {
        return mapping;
    }

    public List<FilterRow> getFilters() {
        return filters;
    }

    public List<WebXml.Component> getAvailable() {
        return available;
    }

    public Rows getPaths() {
        return paths;
    }

    public ServerList getServers() {
        return servers;
    }

    public Rows getCookies() {
        return cookies;
    }

    public String getRealm() {
        return realm;
    }

    public void setRealm(String realm) {
        this.realm = realm;
    }

    public boolean isConnector() {
        return connector;
    }

    public AccessTable getAccess() {
        return access;
    }

    public List<GuardRow> getGuards() {
        return guards;
    }
}

package io.gatehouse.admin.mapping;

import io.gatehouse.admin.draft.SitePage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.edit.WebXml;
import jakarta.annotation.PostConstruct;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** One mapping: its paths, realm, filters, servers and cookie rules. */
@Named
@ViewScoped
public class MappingPage extends SitePage {
    private static final String SERVERS = "InetAddress";
    private static final String BALANCING = "LoadBalancing";
    private static final String COOKIES = "CookieManager";

    private MappingView mapping;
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
        if (editSite(what + " of the mapping " + mapping.name(), change)) {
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
}

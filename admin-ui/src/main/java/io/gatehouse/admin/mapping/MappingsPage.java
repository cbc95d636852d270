package io.gatehouse.admin.mapping;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.RealmXml;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.revision.ConfigFiles;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** All hosts with their mappings. */
@Named
@ViewScoped
public class MappingsPage extends DraftPage {

    public record Line(
            String name, String type, List<String> paths, String servers, String realm, List<String> filters) {}

    /** {@code readable} is false if its web.xml lies outside the configuration. */
    public record Section(Site site, boolean readable, List<Line> mappings) {}

    private List<Section> sections = List.of();
    private String host = "";
    private String path = "";
    private String aliases = "";
    private String realm = "";
    private String loginHost = "";

    @PostConstruct
    void load() {
        sections = getSites().stream()
                .map(site -> new Section(
                        site,
                        files().has(site.file()),
                        files().has(site.file())
                                ? MappingView.allOf(site.open(files())).stream()
                                        .map(MappingsPage::line)
                                        .toList()
                                : List.of()))
                .toList();
    }

    private static Line line(MappingView mapping) {
        Map<String, String> parameters = mapping.servlet().parameters();
        return new Line(
                mapping.name(),
                mapping.servlet().type(),
                Patterns.texts(Patterns.withoutOverlap(mapping.paths())),
                parameters.getOrDefault("InetAddress", parameters.getOrDefault("Transport.InetAddress", "")),
                mapping.realm(),
                mapping.filters().stream()
                        .filter(FilterRow::on)
                        .map(FilterRow::name)
                        .toList());
    }

    public void addHost() {
        String name = host.strip().toLowerCase(Locale.ROOT);
        if (edit("Added the host " + host + path, files -> {
            ConfigFiles added = new Sites(files).add(host, path);
            return sharingTheLogin(aliases.isBlank() ? added : new Sites(added).withAliases(name, aliases));
        })) {
            done(
                    "The host is in your draft. Now give it an application.",
                    Browser.link("protect", "site", name + path.strip().replaceFirst("/$", ""), "realm", realm));
        }
    }

    public List<Section> getSections() {
        return sections;
    }

    public String getHost() {
        return host;
    }

    public void setHost(String host) {
        this.host = host;
    }

    public String getPath() {
        return path;
    }

    public void setPath(String path) {
        this.path = path;
    }

    /** The login host is one that has the realm's login already. */
    private ConfigFiles sharingTheLogin(ConfigFiles files) {
        if (realm.isEmpty()
                || !new RealmXml(files, realm).attribute("loginHost").isEmpty()) {
            return files;
        }
        Sites sites = new Sites(files);
        String name = loginHost.isBlank()
                ? Browser.request().getServerName()
                : loginHost.strip().toLowerCase(Locale.ROOT);
        Predicate<Site> named =
                site -> site.host().equals(name) || sites.aliases(site.host()).contains(name);
        String loginPath = sites.list().stream()
                .filter(sites.list().stream().anyMatch(named) ? named : Site::ofDefaultHost)
                .filter(site -> files.has(site.file()))
                .flatMap(site -> MappingView.allOf(site.open(files)).stream()
                        .filter(mapping -> mapping.realm().equals(realm))
                        .map(mapping -> site.path() + mapping.entry()))
                .findFirst()
                .orElseThrow(() -> new InvalidValueException(name + " has no application of the realm " + realm
                        + ". Name a host that has one as the login host."));
        return new RealmXml(files, realm)
                .set("loginHost", name)
                .set("loginPath", loginPath.equals("/") ? "" : loginPath)
                .saved();
    }

    public String getAliases() {
        return aliases;
    }

    public void setAliases(String aliases) {
        this.aliases = aliases;
    }

    public String getRealm() {
        return realm;
    }

    public void setRealm(String realm) {
        this.realm = realm;
    }

    public String getLoginHost() {
        return loginHost;
    }

    public void setLoginHost(String loginHost) {
        this.loginHost = loginHost;
    }
}

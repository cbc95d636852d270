package io.gatehouse.admin.mapping;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;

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
        if (edit("Added the host " + host + path, files -> new Sites(files).add(host, path))) {
            done("The host is in your draft.");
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
}

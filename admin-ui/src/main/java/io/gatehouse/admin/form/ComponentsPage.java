package io.gatehouse.admin.form;

import io.gatehouse.admin.draft.SitePage;
import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.edit.WebXml;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The filters and servlets of one host. */
@Named
@ViewScoped
public class ComponentsPage extends SitePage {

    /** {@code servesPaths} is false for a filter, and for a servlet that only other components call. */
    public record Line(WebXml.Component component, List<String> mappedTo, boolean servesPaths) {}

    public record Section(Kind kind, List<Line> lines) {}

    private List<Section> sections = List.of();

    @PostConstruct
    void load() {
        WebXml xml = getSite().open(files());
        sections = Stream.of(Kind.values())
                .map(kind -> new Section(
                        kind,
                        xml.components(kind).stream()
                                .map(component -> line(component, xml))
                                .toList()))
                .toList();
    }

    private Line line(WebXml.Component component, WebXml xml) {
        return new Line(
                component,
                xml.rules(component.kind()).stream()
                        .filter(rule -> rule.component().equals(component.name()))
                        .flatMap(rule -> Stream.concat(rule.patterns().stream(), rule.servlets().stream()))
                        .toList(),
                component.kind() == Kind.SERVLET
                        && Set.of("connector", "login renderer")
                                .containsAll(declaration(component)
                                        .map(Declaration::roles)
                                        .orElse(Set.of()))
                        && !component.type().equals("LoginRendererServlet"));
    }

    public List<Section> getSections() {
        return sections;
    }
}

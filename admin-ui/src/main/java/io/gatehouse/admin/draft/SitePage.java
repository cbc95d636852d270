package io.gatehouse.admin.draft;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.edit.WebXml;
import jakarta.annotation.PostConstruct;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A page about the web.xml of the host that its address names, or else of the first. */
public abstract class SitePage extends DraftPage {
    private Site site;
    private List<Declaration> declarations;

    @PostConstruct
    void chooseSite() {
        String name = Browser.parameter("site");
        site = name.isEmpty()
                ? getSites().stream()
                        .findFirst()
                        .orElseThrow(() -> new InvalidValueException("The configuration has no host."))
                : new Sites(files()).get(name);
        declarations = configuration.declarations();
    }

    /** Nothing for a class of the user's own. */
    protected Optional<Declaration> declaration(WebXml.Component component) {
        return declarations.stream()
                .filter(each -> each.kind() == component.kind() && each.name().equals(component.type()))
                .findFirst();
    }

    public String summary(WebXml.Component component) {
        return declaration(component).map(Declaration::summary).orElse("A class of your own.");
    }

    protected boolean editSite(String what, Consumer<WebXml> change) {
        return edit(what, files -> new Sites(files).get(site.name()).edit(files, change));
    }

    public Site getSite() {
        return site;
    }

    public List<Declaration> getDeclarations() {
        return declarations;
    }
}

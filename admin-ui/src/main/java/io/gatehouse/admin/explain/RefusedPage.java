package io.gatehouse.admin.explain;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.running.RunningGateway;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The URLs that URL encryption has refused, or would have, and their exemption. */
@Named
@ViewScoped
public class RefusedPage extends DraftPage {
    private static final Parameter<String> EXEMPT = Parameter.of("Encryption_PlainTextUrls", ValueTypes.TEXT, "");

    @EJB
    GatewayAdmin gateway;

    private List<RunningGateway.RefusedUrl> urls = List.of();

    @PostConstruct
    void load() {
        urls = gateway.refusedUrls();
    }

    public boolean isExempt(RunningGateway.RefusedUrl url) {
        return getSites().stream()
                .filter(site -> site.name().equals(url.site()) && files().has(site.file()))
                .flatMap(site -> site.open(files()).find(Kind.FILTER, url.filter()).stream())
                .anyMatch(filter ->
                        filter.value(EXEMPT).lines().map(String::strip).anyMatch(url.exemption()::equals));
    }

    public void exempt(RunningGateway.RefusedUrl url) {
        boolean kept = edit(
                "Exempted " + url.path() + " from " + url.filter(),
                files -> new Sites(files)
                        .get(url.site())
                        .edit(
                                files,
                                xml -> xml.set(
                                        Kind.FILTER,
                                        url.filter(),
                                        EXEMPT,
                                        (xml.get(Kind.FILTER, url.filter()).value(EXEMPT) + "\n" + url.exemption())
                                                .strip())));
        if (kept) {
            done("The exemption is in your draft.");
        }
    }

    public List<RunningGateway.RefusedUrl> getUrls() {
        return urls;
    }
}

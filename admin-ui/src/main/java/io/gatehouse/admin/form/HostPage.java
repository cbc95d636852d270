package io.gatehouse.admin.form;

import io.gatehouse.admin.draft.SitePage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.load.NavajoAttributes;
import io.gatehouse.config.revision.ConfigFiles;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The settings of one host's context. */
@Named
@ViewScoped
public class HostPage extends SitePage {
    private ParameterForm form;
    private String aliases = "";

    @PostConstruct
    void load() {
        aliases = String.join(" ", new Sites(files()).aliases(getSite().host()));
        form = ParameterForm.of(NavajoAttributes.CONTEXT.stream()
                .map(attribute ->
                        new FormField(attribute, getSite().attributes().getOrDefault(attribute.name(), ""), List.of()))
                .toList());
    }

    public void save() {
        form.showErrors(List.of());
        Map<String, String> changed = form.changes();
        change(
                "The settings of the host ",
                sites -> new Sites(sites.configure(getSite().name(), changed))
                        .withAliases(getSite().host(), aliases));
    }

    public void makeDefault() {
        change(
                "Made the default: the host ",
                sites -> sites.makeDefault(getSite().name()));
    }

    public void remove() {
        change("Removed the host ", sites -> sites.remove(getSite().name()));
    }

    private void change(String what, Function<Sites, ConfigFiles> change) {
        if (edit(what + getSite().name(), files -> change.apply(new Sites(files)))) {
            done("Saved to your draft.", Browser.link("mappings"));
        }
    }

    @Override
    protected void refused(List<String> errors) {
        form.showErrors(errors);
        super.refused(errors);
    }

    public ParameterForm getForm() {
        return form;
    }

    public String getAliases() {
        return aliases;
    }

    public void setAliases(String aliases) {
        this.aliases = aliases;
    }
}

package io.gatehouse.admin.realms;

import static java.util.Objects.requireNonNull;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.admin.form.FormField;
import io.gatehouse.admin.form.ParameterForm;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.auth.DirectoryConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.RealmXml;
import io.gatehouse.config.edit.Site;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.SourceAdmin;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The form of one provider or directory, and its trial. */
@Named
@ViewScoped
public class SourcePage extends DraftPage {
    private static final Map<String, List<Parameter<?>>> PARAMETERS = Map.of(
            "OpenIdProvider",
            ProviderConfig.PROVIDER,
            "SamlProvider",
            ProviderConfig.SAML,
            RealmXml.DIRECTORY,
            DirectoryConfig.PARAMETERS);

    /** Not required, but what most need. */
    private static final Set<String> USUAL =
            Set.of("label", "clientSecret", "bindDn", "bindPassword", "userAttribute", "groupsAttribute");

    @EJB
    SourceAdmin sources;

    @EJB
    GatewayAdmin gateway;

    private String realm = "";
    private RealmXml.Source source;
    private ParameterForm form;
    private boolean fresh;
    private String metadata = "";
    private String returnAddress = "";
    private String user = "";
    private String password = "";
    private SourceAdmin.@Nullable Trial trial;
    private SourceAdmin.@Nullable Found found;

    @PostConstruct
    void load() {
        realm = Browser.parameter("realm");
        fresh = PARAMETERS.containsKey(Browser.parameter("type"));
        RealmXml written = new RealmXml(files(), realm);
        source = fresh
                ? new RealmXml.Source(Browser.parameter("type"), "", Map.of())
                : written.sources().stream()
                        .filter(each -> each.name().equals(Browser.parameter("name")))
                        .findFirst()
                        .orElseThrow(() -> new InvalidValueException("The realm has no such provider or directory."));
        form = ParameterForm.of(
                requireNonNull(PARAMETERS.get(source.element())).stream()
                        .filter(parameter -> fresh || !parameter.name().equals("name"))
                        .map(parameter -> new FormField(
                                parameter, source.attributes().getOrDefault(parameter.name(), ""), List.of()))
                        .toList(),
                USUAL);
        String host = written.attribute("loginHost");
        Site site = host.isEmpty()
                ? getSites().stream().filter(Site::ofDefaultHost).findFirst().orElseThrow()
                : new Site(host, "", "", Map.of(), false);
        returnAddress = Browser.publicOrigin(site, host.contains(":") ? 443 : gateway.httpsPort())
                + (isSaml() ? "/_gatehouse/saml/acs" : "/_gatehouse/oidc/callback");
    }

    public boolean isSaml() {
        return source.element().equals("SamlProvider");
    }

    public boolean isDirectory() {
        return source.element().equals(RealmXml.DIRECTORY);
    }

    public void save() {
        form.showErrors(List.of());
        Map<String, String> changes = form.changes();
        String name = changes.getOrDefault("name", source.name());
        String file = "saml-" + realm + "-" + name + ".xml";
        if (!metadata.isBlank()) {
            changes.put("metadata", file);
        }
        if (edit("The " + source.element() + " " + name, files -> {
            RealmXml written = new RealmXml(metadata.isBlank() ? files : files.with(file, metadata), realm);
            return (fresh ? written.add(source.element(), changes) : written.change(name, changes)).saved();
        })) {
            done("Saved to your draft. You can try it now.", Browser.link("source", "realm", realm, "name", name));
        }
    }

    @Override
    protected void refused(List<String> errors) {
        form.showErrors(errors);
        super.refused(errors);
    }

    public void remove() {
        if (edit(
                "Removed the " + source.element() + " " + source.name(),
                files -> new RealmXml(files, realm).remove(source.name()).saved())) {
            done("It is removed in your draft.", Browser.link("realms"));
        }
    }

    public void tryIt() {
        found = null;
        trial = null;
        if (isDirectory()) {
            found = sources.tryDirectory(realm, user, password);
        } else {
            trial = sources.begin(
                    realm,
                    source.name(),
                    ValueTypes.matching("URL", "https?://[!-~]+").parse(returnAddress.strip()));
        }
    }

    /** An answer is looked at once, also if it is refused. */
    public void look() {
        SourceAdmin.Trial waiting = trial;
        trial = null;
        found = waiting == null ? found : sources.finish(waiting).orElse(null);
        trial = found == null ? waiting : null;
    }

    public String getRealm() {
        return realm;
    }

    public RealmXml.Source getSource() {
        return source;
    }

    public ParameterForm getForm() {
        return form;
    }

    public boolean isFresh() {
        return fresh;
    }

    public String getMetadata() {
        return metadata;
    }

    public void setMetadata(String metadata) {
        this.metadata = metadata;
    }

    public String getReturnAddress() {
        return returnAddress;
    }

    public void setReturnAddress(String returnAddress) {
        this.returnAddress = returnAddress;
    }

    public String getUser() {
        return user;
    }

    public void setUser(String user) {
        this.user = user;
    }

    public String getPassword() {
        return password;
    }

    public void setPassword(String password) {
        this.password = password;
    }

    public SourceAdmin.@Nullable Trial getTrial() {
        return trial;
    }

    public SourceAdmin.@Nullable Found getFound() {
        return found;
    }
}

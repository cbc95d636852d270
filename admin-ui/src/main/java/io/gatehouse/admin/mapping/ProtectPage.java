package io.gatehouse.admin.mapping;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.edit.RealmXml;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.ejb.admin.DraftReview;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** From a back end's URL to a working mapping. */
@Named
@ViewScoped
public class ProtectPage extends DraftPage {
    @EJB
    GatewayAdmin gateway;

    @EJB
    UserAdmin users;

    private final List<String> warnings = new ArrayList<>();

    private String url = "";
    private String name = "";
    private String site = "";
    private String path = "";
    private String realm = "";
    private String roles = "";
    /** Where the application is, once it is live. */
    private String address = "";

    @PostConstruct
    void load() {
        site = Browser.parameter("site");
        realm = Browser.parameter("realm");
    }

    public void addToDraft() {
        if (add().isPresent()) {
            warnings.forEach(this::notice);
            done(
                    "'" + name.strip() + "' is in your draft.",
                    Browser.link("mapping", "site", site, "name", name.strip()));
        }
    }

    /** Other changes in the draft have to be looked at first. */
    public void protect() {
        boolean alone = !configuration.workspace().drafted();
        add().ifPresent(protection -> {
            DraftReview review = configuration.review().orElseThrow();
            if (alone
                    && !review.overtaken()
                    && Loss.between(review.before(), review.after()).isEmpty()) {
                review.findings().stream()
                        .map(Diagnostic::message)
                        .filter(message -> message.contains("'" + protection.name() + "-roles'"))
                        .forEach(warnings::add);
                configuration.activate(review.fingerprint(), "Protect " + protection.name());
                address = addressOf(protection);
            } else {
                warnings.forEach(this::notice);
                done(
                        "'" + protection.name() + "' is in your draft, which needs a review before it goes live.",
                        Browser.link("changes"));
            }
        });
    }

    private Optional<Protection> add() {
        if (realm.isEmpty()) {
            throw new InvalidValueException("Choose a realm.");
        }
        Protection protection = Protection.of(name, url, path, realm, roles);
        warnOf(protection);
        return Optional.of(protection)
                .filter(any -> edit(
                        "Added the mapping " + protection.name(),
                        files -> new Sites(files).get(site).edit(files, protection::addTo)));
    }

    private String addressOf(Protection protection) {
        Site chosen = new Sites(files()).get(site);
        return Browser.publicOrigin(chosen, gateway.httpsPort()) + chosen.path() + protection.base() + "/";
    }

    public String getUrl() {
        return url;
    }

    public void setUrl(String url) {
        this.url = url;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String getSite() {
        return site;
    }

    public void setSite(String site) {
        this.site = site;
    }

    public String getPath() {
        return path;
    }

    public void setPath(String path) {
        this.path = path;
    }

    public String getRealm() {
        return realm;
    }

    public void setRealm(String realm) {
        this.realm = realm;
    }

    public String getRoles() {
        return roles;
    }

    public void setRoles(String roles) {
        this.roles = roles;
    }

    public String getAddress() {
        return address;
    }

    private void warnOf(Protection protection) {
        warnings.clear();
        if (!gateway.answers(protection.backEnd())) {
            warnings.add("Nothing answers at " + protection.backEnd()
                    + ", so people will get an error page until the application runs there.");
        }
        RealmXml written = new RealmXml(files(), realm);
        List<String> wanted = ValueTypes.GROUP_NAMES.parse(protection.roles());
        // Other sources have groups that the gateway cannot list, and the check speaks for Role elements.
        if (!wanted.isEmpty()
                && written.sources().isEmpty()
                && !written.hasUserDatabase()
                && !written.hasRoleElements()) {
            List<String> known =
                    users.groups().stream().map(UserDirectory.Group::name).toList();
            wanted.stream()
                    .filter(role -> !role.equals(written.strongestLevel()) && users.count("", role) == 0)
                    .forEach(role -> warnings.add("Nobody has the role '" + role + "'. "
                            + (known.contains(role) ? "Its group is empty." : Suggestions.among(role, known))));
        }
    }

    public List<String> getWarnings() {
        return warnings;
    }
}

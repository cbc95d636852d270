package io.gatehouse.admin.people;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** One user. */
@Named
@ViewScoped
public class UserPage extends Page {
    private static final int SESSIONS_SHOWN = 20;

    @EJB
    UserAdmin admin;

    @EJB
    SessionAdmin sessionAdmin;

    @EJB
    ConfigurationAdmin configuration;

    @EJB
    GatewayAdmin gateway;

    private String link = "";

    private UserDirectory.Account account;
    private boolean locked;
    private List<Sessions.Summary> sessions = List.of();
    private String groups = "";
    private String password = "";

    @PostConstruct
    void load() {
        String name = requireNonNullElse(Browser.request().getParameter("name"), "");
        account = admin.find(name).orElseThrow(() -> new InvalidValueException("There is no user '" + name + "'."));
        locked = admin.isLocked(name);
        sessions = sessionAdmin.of(name, SESSIONS_SHOWN);
        groups = String.join(", ", account.groups());
    }

    public void saveGroups() {
        admin.setGroups(account.name(), List.of(groups.split(",")));
        done("The groups are saved.");
    }

    public void resetPassword() {
        admin.setPassword(account.name(), password);
        done("The password is set, and the user's sessions have ended.");
    }

    public void resetAuthenticator() {
        admin.resetAuthenticator(account.name());
        done("The authenticator and its recovery codes are removed.");
    }

    public void removePasskeys() {
        admin.removePasskeys(account.name());
        done("The passkeys are removed.");
    }

    public void makeLink() {
        List<Site> sites = new Sites(configuration.workspace().files()).list();
        link = Browser.publicOrigin(
                        sites.stream().filter(Site::ofDefaultHost).findFirst().orElse(sites.get(0)),
                        gateway.httpsPort())
                + admin.makeLink(account.name(), PasswordLinks.USUAL_HOURS);
    }

    public String getLink() {
        return link;
    }

    public void unlock() {
        admin.unlock(account.name());
        done("The user is unlocked.");
    }

    public void toggle() {
        admin.setDisabled(account.name(), !account.disabled());
        done(
                account.disabled()
                        ? "The user can log in again."
                        : "The user is disabled, and their sessions have ended.");
    }

    public void end(String sessionId) {
        sessionAdmin.end(sessionId);
        done("The session has ended.");
    }

    public void endSessions() {
        sessionAdmin.endAllOf(account.name());
        done("All of the user's sessions have ended.");
    }

    public void remove() {
        admin.remove(account.name());
        done("The user " + account.name() + " is removed.", Browser.link("users"));
    }

    public UserDirectory.Account getAccount() {
        return account;
    }

    public boolean isLocked() {
        return locked;
    }

    public List<Sessions.Summary> getSessions() {
        return sessions;
    }

    public String getGroups() {
        return groups;
    }

    public void setGroups(String groups) {
        this.groups = groups;
    }

    public String getPassword() {
        return password;
    }

    public void setPassword(String password) {
        this.password = password;
    }
}

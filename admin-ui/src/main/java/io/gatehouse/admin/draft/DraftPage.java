package io.gatehouse.admin.draft;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.ejb.admin.Workspace;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.application.FacesMessage;
import java.util.List;
import java.util.function.UnaryOperator;

/** A page that shows the caller's draft, or else the active configuration, and edits it. */
public abstract class DraftPage extends Page {
    @EJB
    protected ConfigurationAdmin configuration;

    private Workspace workspace;

    @PostConstruct
    void read() {
        workspace = configuration.workspace();
    }

    protected ConfigFiles files() {
        return workspace.files();
    }

    public List<Site> getSites() {
        return new Sites(files()).list();
    }

    public List<String> getRealms() {
        return new Sites(files()).realms();
    }

    /** False, with the errors shown, if the change would break the draft. */
    protected boolean edit(String what, UnaryOperator<ConfigFiles> change) {
        ConfigurationAdmin.Edit edit = attempt(what, true, change);
        if (!edit.kept()) {
            refused(edit.errors().stream().map(Diagnostic::message).toList());
        }
        return edit.kept();
    }

    protected ConfigurationAdmin.Edit attempt(String what, boolean strict, UnaryOperator<ConfigFiles> change) {
        ConfigurationAdmin.Edit edit = configuration.edit(workspace.base(), what, strict, change);
        if (edit.kept()) {
            read();
        }
        return edit;
    }

    protected void refused(List<String> errors) {
        errors.forEach(error -> Browser.say(FacesMessage.SEVERITY_ERROR, "Not saved: " + error));
    }
}

package io.gatehouse.admin.frame;

import io.gatehouse.ejb.admin.AdminBean;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.ejb.admin.GatewayAdmin;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.nio.file.Path;

/** What surrounds every page. It only hides controls: the beans behind them check the roles. */
@Named
@RequestScoped
public class Frame {
    @EJB
    ConfigurationAdmin configuration;

    @EJB
    GatewayAdmin gateway;

    private String user = "";
    private boolean admin;
    private String folder = "";

    @PostConstruct
    void load() {
        user = Browser.request().getRemoteUser();
        admin = Browser.request().isUserInRole(AdminBean.ADMIN);
        folder = gateway.configFolder().map(Path::toString).orElse("");
    }

    public boolean isDrafting() {
        return configuration.draftAuthors().contains(user);
    }

    /** Whether the forms of the configuration are only to be looked at. */
    public boolean isFrozen() {
        return !admin || !folder.isEmpty();
    }

    public String getUser() {
        return user;
    }

    public boolean isAdmin() {
        return admin;
    }

    public String getFolder() {
        return folder;
    }

    public void noteDenied() {
        gateway.noteDenied(Browser.request().getServletPath());
    }
}

package io.gatehouse.ejb.admin;

import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.UserStore;
import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.ejb.SessionContext;

/** What the console's beans share. The container checks the roles that each of them declares. */
public abstract class AdminBean {
    public static final String ADMIN = UserStore.ADMIN;
    public static final String AUDITOR = "auditor";

    @EJB
    Installation installation;

    @EJB
    ConfigurationService configuration;

    @Resource
    SessionContext context;

    GatewayDatabase database() {
        return installation.database();
    }

    RunningGateway gateway() {
        return configuration.gateway();
    }

    String caller() {
        return context.getCallerPrincipal().getName();
    }

    AuditEvent.Actor actor() {
        return new AuditEvent.Actor(caller(), CallerAddress.current(), "");
    }

    void audit(String action, String subject, String detail) {
        new AuditStore(database().pool()).add(AuditEvent.now(AuditEvent.Kind.CHANGE, actor(), action, subject, detail));
    }
}

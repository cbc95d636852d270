package io.gatehouse.ejb.admin;

import io.gatehouse.config.edit.BackEndUrl;
import io.gatehouse.ejb.ConsoleSettings;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.persistence.nodes.NodeStore;
import io.gatehouse.realm.users.User;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The state of the running gateway, and its audit log. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed({AdminBean.ADMIN, AdminBean.AUDITOR})
public class GatewayAdmin extends AdminBean {

    public int httpsPort() {
        return installation.settings().httpsPort();
    }

    /** Nothing while revisions rule. */
    public Optional<Path> configFolder() {
        return installation.settings().configFolder();
    }

    public List<NodeStore.Node> nodes() {
        return new NodeStore(database().pool()).nodes();
    }

    public List<NodeStore.Point> recentTraffic() {
        return new NodeStore(database().pool()).recentTraffic();
    }

    public List<RunningGateway.BackEnd> backEnds() {
        return gateway().backEnds();
    }

    /** Whether it takes a connection from this node. */
    @RolesAllowed(ADMIN)
    public boolean answers(BackEndUrl backEnd) {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(backEnd.host(), backEnd.port()), 3000);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    public List<RunningGateway.CacheUse> caches() {
        return gateway().caches();
    }

    public List<RefusedUrlStore.Entry> refusedUrls(int limit) {
        return new RefusedUrlStore(database().pool()).mostFrequent(limit);
    }

    /** Those that report-only let pass and the application served. */
    public List<RefusedUrlStore.Entry> acceptedUrls() {
        return new RefusedUrlStore(database().pool()).accepted();
    }

    @RolesAllowed(ADMIN)
    public void forgetRefusedUrls() {
        new RefusedUrlStore(database().pool()).clear();
        audit("Emptied the record of refused URLs", "", "");
    }

    public Forecast explain(String method, String url, String user, String clientAddress) {
        return gateway().explain(method, url, User.normalise(user), clientAddress);
    }

    public List<AuditStore.Entry> events(AuditStore.Search search, long before, int limit) {
        return new AuditStore(database().pool()).find(search, before, limit);
    }

    public List<AuditStore.Entry> eventsOfRequest(String id) {
        return new AuditStore(database().pool()).ofRequest(id);
    }

    public Duration auditRetention() {
        return ConsoleSettings.ofProcess(installation.settings().home()).auditRetention();
    }

    /** For a call that the container has refused before any bean saw it. */
    public void noteDenied(String page) {
        new AuditStore(database().pool())
                .add(AuditEvent.now(
                        AuditEvent.Kind.REFUSAL,
                        actor(),
                        page.startsWith("/_gatehouse/api") ? "403 from the API" : "403 from the console",
                        page,
                        "The change needs the role admin."));
    }

    @RolesAllowed(ADMIN)
    public void purge(String what) {
        gateway().purge(what);
        audit("Purged the cache", what.replaceFirst("\\?.*", ""), "");
    }
}

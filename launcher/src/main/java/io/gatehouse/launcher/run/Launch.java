package io.gatehouse.launcher.run;

import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.Unpacked;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.DatabaseAccess;
import io.gatehouse.launcher.home.Folders;
import io.gatehouse.launcher.home.Teardown;
import io.gatehouse.launcher.tools.Configurations;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import io.gatehouse.persistence.users.UserStore;
import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.web.login.ClientCertificates;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.cert.X509Certificate;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Starts the database and the server, and says how it goes. */
final class Launch {

    /** Without a {@code configFolder} the revisions in the database rule, and say who the {@code clientAuthorities} are. */
    record Plan(
            ProcessSettings settings,
            Optional<Path> configFolder,
            Optional<StarterConfig> protecting,
            Listeners listeners,
            Optional<Credential> identity,
            List<X509Certificate> clientAuthorities) {}

    private final Plan plan;
    private final Path home;
    private final Terminal terminal;
    private final PrintWriter out;

    Launch(Plan plan, Terminal terminal) {
        this.plan = plan;
        this.home = plan.settings.home();
        this.terminal = terminal;
        this.out = terminal.out();
    }

    void start() throws IOException, SQLException {
        plan.listeners.requireFree();
        plan.settings.masterKey().find();
        plan.settings.databaseAddress().ifPresent(address -> MasterKeyCheck.run(address, plan.settings.masterKey()));
        Teardown teardown = new Teardown(terminal.err(), 0);
        boolean started = false;
        try {
            teardown.start(this::claimHome);
            if (plan.settings.database().isEmpty()) {
                out.println("Starting the database in " + home + " ...");
            }
            DatabaseAccess database = teardown.start(() -> DatabaseAccess.open(plan.settings));
            MasterKeyCheck.run(database.address(), plan.settings.masterKey());
            startServer(database, teardown);
            announce(database);
            started = true;
        } finally {
            if (!started) {
                teardown.now();
            }
        }
    }

    private FileChannel claimHome() throws IOException {
        FileChannel lock = FileChannel.open(
                PrivateFiles.createFolder(home).resolve("run.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        if (lock.tryLock() == null) {
            lock.close();
            throw new Failure("A gateway is already running in " + home + ". Give this one its own --home.");
        }
        return lock;
    }

    private void startServer(DatabaseAccess database, Teardown teardown) throws IOException {
        out.println("Starting the server ...");
        // Emptied at each start, so it has a name that nothing of the operator's would have.
        Path work = home.resolve(".server-scratch");
        Folders.delete(work);
        PrivateFiles.createFolder(work);
        List<X509Certificate> clientAuthorities = plan.configFolder.isPresent()
                ? plan.clientAuthorities
                : ClientCertificates.authorities(activeRevision(database, work));
        Credential identity = plan.identity.orElseGet(() -> TlsIdentity.ofHome(home, plan.listeners));
        Path domain = new PayaraDomain(plan.listeners, plan.settings.workerThreads(), identity, clientAuthorities)
                .writeTo(work);
        Map.of(
                        "gatehouse.home",
                        home,
                        "gatehouse.db",
                        database.url(),
                        // A blank hides GATEHOUSE_CONFIG.
                        "gatehouse.config",
                        plan.configFolder
                                .map(folder -> folder.toAbsolutePath().toString())
                                .orElse(" "),
                        "gatehouse.https-port",
                        plan.listeners.httpsPort(),
                        "gatehouse.admin-port",
                        plan.listeners.adminPort(),
                        "glassfish.embedded.tmpdir",
                        work)
                .forEach((name, value) -> System.setProperty(name, value.toString()));
        Logs logs = Logs.start(home.resolve("logs"), terminal.err());
        try {
            teardown.start(() -> ServerLoader.start(domain));
        } catch (IllegalStateException e) {
            Logger.getLogger("server").log(Level.SEVERE, "The start failed.", e);
            throw new Failure("The gateway could not start. " + logs.startFault(), e);
        }
        logs.nowServing();
    }

    private GatewayConfig activeRevision(DatabaseAccess access, Path work) {
        try (GatewayDatabase database = GatewayDatabase.open(access.address(), plan.settings.masterKey())) {
            Revisions revisions = Revisions.of(database);
            if (plan.protecting.isPresent() || revisions.activeNumber() == 0) {
                plan.protecting.orElse(StarterConfig.demo()).storeIn(revisions);
            }
            int number = revisions.activeNumber();
            try (Unpacked files = Unpacked.of(revisions.files(number), work)) {
                LoadResult result = Configurations.load(files.folder(), plan.settings, terminal);
                return result.config()
                        .orElseThrow(() -> new Failure("Revision " + number
                                + " is refused. Mend it with 'gatehouse export' and 'gatehouse apply'.\n"
                                + files.relative(result.report())));
            }
        }
    }

    private void announce(DatabaseAccess database) throws SQLException {
        String url = "https://" + plan.listeners.host() + ":" + plan.listeners.httpsPort()
                + plan.protecting.map(StarterConfig::path).orElse("/");
        Optional<String> password =
                UserStore.hasHadFirstAdmin(database.address()) ? Optional.empty() : finishFirstStart(database);
        out.println();
        out.println("  HTTPS   " + url
                + (plan.identity.isEmpty() ? "   (certificate: " + home.resolve("tls/certificate.pem") + ")" : ""));
        out.println("  HTTP    http://" + plan.listeners.host() + ":" + plan.listeners.httpPort() + "/");
        out.println(
                "  Console https://" + plan.listeners.host() + ":" + plan.listeners.adminPort() + "/_gatehouse/admin/");
        out.println("  Health  https://" + plan.listeners.host() + ":" + plan.listeners.adminPort()
                + "/_gatehouse/health/ready");
        out.println("  Logs    " + home.resolve("logs"));
        password.ifPresent(made ->
                out.println("\n  Log in as admin with the password: " + made + "\n  It is shown only this once."));
        out.println("\nGatehouse is ready at " + url);
    }

    /** Last of all, so that a start that fails cannot swallow the password. */
    private Optional<String> finishFirstStart(DatabaseAccess access) {
        String password = Secrets.randomText(15).replaceAll("[-_]", "x");
        try (GatewayDatabase database = GatewayDatabase.open(access.address(), plan.settings.masterKey())) {
            return Optional.of(password).filter(made -> database.users().addFirstAdmin(Argon2id.hash(made)));
        }
    }
}

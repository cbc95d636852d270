package io.gatehouse.launcher.install;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.ejb.ListenerSettings.Owner;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.SettingsFile;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.CredentialReference;
import io.gatehouse.launcher.Distribution;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.run.Plan;
import io.gatehouse.launcher.run.ServeOptions;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import io.gatehouse.web.feature.login.ClientCertificates;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatehouse install}. */
@Command(
        name = "install",
        sortOptions = false,
        description =
                "Sets up an unpacked Payara 6 or WildFly, which must be stopped, and deploys the EAR. Run it again to upgrade.")
public final class InstallCommand implements Callable<Integer> {
    @Parameters(paramLabel = "SERVER_DIR", description = "The folder that the server's archive unpacks to.")
    Path folder;

    @Mixin
    ServeOptions options;

    @Option(
            names = "--listeners",
            paramLabel = "gatehouse|container",
            description = "Whose listeners clients come through. Default: gatehouse for a new server, else as it is.")
    Optional<String> listeners = Optional.empty();

    @Option(
            names = "--console-port",
            paramLabel = "PORT",
            description =
                    "The server's own port on 127.0.0.1, behind the gateway's listeners. Default: the admin port plus one.")
    Optional<Integer> consolePort = Optional.empty();

    @Override
    public Integer call() throws IOException, SQLException {
        StockServer server = StockServer.in(folder.toAbsolutePath().normalize());
        boolean own = listeners
                        .map(ValueTypes.choice(Owner.class)::parse)
                        .orElse(server.installedListeners().orElse(Owner.GATEHOUSE))
                == Owner.GATEHOUSE;
        Plan plan = options.plan(own ? Plan.OWN_LISTENER_DEFAULTS : Map.of());
        server.warningOfOtherOwner().ifPresent(plan.terminal().err()::println);
        ProcessSettings settings = plan.settings();
        if (!own) {
            settings.certificates().requireFitForContainer();
        }
        DatabaseAddress database = settings.databaseAddress()
                .orElseThrow(
                        () -> new Failure("An application server needs a PostgreSQL of its own. Name it with --db."));
        // A server that is running holds these ports, and would write its old settings over the new ones.
        plan.requireFreePorts();
        if (!own && consolePort.isPresent()) {
            throw new Failure("--console-port is for --listeners gatehouse.");
        }
        int console = consolePort.orElse(settings.listeners().consolePort());
        if (own) {
            plan.listeners().requireFreeBeside(console);
        }
        if (!own
                && plan.givenIdentity()
                        .filter(given -> given.key().getEncoded() == null)
                        .isPresent()) {
            throw new Failure(
                    "The server needs its TLS key in a file. Only --listeners gatehouse takes one from an HSM.");
        }
        Distribution.require(Distribution.ear());
        if (Files.exists(server.deployments()) && !Files.isWritable(server.deployments())) {
            throw new Failure(server.deployments() + " cannot be written. Run install as the server's user.");
        }
        server.check(plan);
        MasterKeyCheck.run(database, settings.masterKey());

        // The server is changed last, when the home and the database have taken all that they must.
        Path home = PrivateFiles.createFolder(settings.home());
        GatewayDatabase.open(database, settings.masterKey()).close();
        GatewayConfig served = plan.settleConfiguration(database, home);
        if (own) {
            server.setUp(plan, new WayIn.Own(console));
            SettingsFile.update(home, plan.ownListenerSettings(console));
        } else {
            try (ListenerStores stores =
                    ListenerStores.write(home, plan.identity(), ClientCertificates.authorities(served))) {
                server.setUp(plan, new WayIn.Container(stores));
                stores.keep();
            }
        }
        SettingsFile.update(
                home,
                Map.of(
                        "gatehouse.db", settings.database().orElseThrow(),
                        "gatehouse.config",
                                plan.configFolder()
                                        .map(config -> config.toAbsolutePath().toString())
                                        .orElse(""),
                        "gatehouse.https-port", String.valueOf(settings.httpsPort()),
                        "gatehouse.admin-port", String.valueOf(settings.adminPort()),
                        "gatehouse.worker-threads", String.valueOf(settings.workerThreads())));
        deploy(server.deployments());

        plan.announce(database, served, server.logs());
        if (own) {
            warnOfLockedKeys(plan, served);
        }
        PrintWriter out = plan.terminal().out();
        server.advice().ifPresent(advice -> out.println("\n" + advice));
        out.println("\nGatehouse is installed. Start the server, as a user who can read " + home
                + (settings.masterKey().isInFile() ? "" : " and with " + MasterKey.SETTING + " set") + ":");
        out.println("  " + server.startCommand());
        return 0;
    }

    /** The server reads the keys itself, without this command's terminal and environment. */
    private static void warnOfLockedKeys(Plan plan, GatewayConfig config) {
        ProcessSettings settings = plan.settings();
        KeyAccess unattended = KeyAccess.of(settings.home(), Map.of(), settings.allowExec());
        Stream.concat(
                        settings.certificates().given().stream(),
                        config.connectors().stream().flatMap(connector -> connector.certificate().stream()))
                .forEach(source -> {
                    try {
                        CredentialReference.of(source, unattended).read();
                    } catch (KeyboxException e) {
                        plan.terminal()
                                .err()
                                .println(
                                        "Warning: the server will need a passphrase or PIN in its environment, or a getter beside the key: "
                                                + e.getMessage() + ".");
                    }
                });
    }

    private static void deploy(Path deployments) throws IOException {
        Path draft = Files.copy(
                Distribution.ear(),
                Files.createDirectories(deployments).resolve(".gatehouse.draft"),
                StandardCopyOption.REPLACE_EXISTING);
        Files.move(draft, deployments.resolve("gatehouse.ear"), StandardCopyOption.ATOMIC_MOVE);
    }
}

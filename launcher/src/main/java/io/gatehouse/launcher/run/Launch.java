package io.gatehouse.launcher.run;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Folders;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.DatabaseAccess;
import io.gatehouse.launcher.home.Teardown;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Starts the database and the server, and says how it goes. */
final class Launch {

    private final Plan plan;
    private final Path home;
    private final Terminal terminal;
    private final PrintWriter out;

    Launch(Plan plan) {
        this.plan = plan;
        this.home = plan.settings().home();
        this.terminal = plan.terminal();
        this.out = terminal.out();
    }

    void start() throws IOException, SQLException {
        plan.requireFreePorts();
        plan.settings().masterKey().find();
        plan.settings()
                .databaseAddress()
                .ifPresent(
                        address -> MasterKeyCheck.run(address, plan.settings().masterKey()));
        Teardown teardown = new Teardown(terminal.err(), 0);
        boolean started = false;
        try {
            teardown.start(this::claimHome);
            ServerLoader server = new ServerLoader(home);
            if (plan.settings().database().isEmpty()) {
                out.println("Starting the database in " + home + " ...");
            }
            DatabaseAccess database = teardown.start(() -> DatabaseAccess.open(plan.settings()));
            MasterKeyCheck.run(database.address(), plan.settings().masterKey());
            GatewayConfig config = startServer(server, database, teardown);
            plan.announce(database.address(), config, home.resolve("logs"));
            out.println("\nGatehouse is ready at " + plan.urls(config).get(0));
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

    /** Returns what it serves. */
    private GatewayConfig startServer(ServerLoader server, DatabaseAccess database, Teardown teardown)
            throws IOException {
        out.println("Starting the server ...");
        // Emptied at each start, so it has a name that nothing of the operator's would have.
        Path work = home.resolve(".server-scratch");
        Folders.delete(work);
        PrivateFiles.createFolder(work);
        GatewayConfig config = plan.settleConfiguration(database.address(), work);
        int consolePort = Listeners.freeLoopbackPort();
        Path domain = work.resolve("domain.xml");
        Files.writeString(
                domain,
                Resources.fill("domain.xml", ServerTemplates.ownListeners(consolePort))
                        // Only a stock server has JMS to switch off. This one would log the element as an error.
                        .replaceFirst("(?s)<jms-service.*</jms-service>", ""));
        plan.ownListenerSettings(consolePort).forEach(System::setProperty);
        Map.of(
                        "gatehouse.home",
                        home,
                        "gatehouse.db",
                        database.url(),
                        // A blank hides GATEHOUSE_CONFIG.
                        "gatehouse.config",
                        plan.configFolder()
                                .map(folder -> folder.toAbsolutePath().toString())
                                .orElse(" "),
                        "gatehouse.https-port",
                        plan.listeners().httpsPort(),
                        "gatehouse.admin-port",
                        plan.listeners().adminPort(),
                        "gatehouse.worker-threads",
                        plan.settings().workerThreads(),
                        "gatehouse.listeners",
                        "gatehouse",
                        "glassfish.embedded.tmpdir",
                        work)
                .forEach((name, value) -> System.setProperty(name, value.toString()));
        Logs logs = Logs.start(home.resolve("logs"), terminal.err());
        try {
            teardown.start(() -> server.start(domain, SlimEar.writeTo(work)));
        } catch (RuntimeException | Error e) {
            // Nothing may escape: from here on, the JVM's own report would go to a log file.
            String cause = logs.startFault(e);
            Logger.getLogger("server").log(Level.SEVERE, "The start failed.", e);
            throw new Failure("The gateway could not start. " + cause, e);
        }
        logs.nowServing();
        return config;
    }
}

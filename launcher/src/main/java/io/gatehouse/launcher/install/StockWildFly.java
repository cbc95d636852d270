package io.gatehouse.launcher.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.run.Plan;
import io.gatehouse.launcher.run.Resources;
import io.gatehouse.launcher.run.ServerTemplates;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** A standalone WildFly, which is set up through its own command line. */
record StockWildFly(Path folder) implements StockServer {
    static final String SETTINGS = "standalone/configuration/standalone.xml";
    private static final String HIDDEN = "[hidden]";
    private static final String CLI = "bin/jboss-cli.sh";
    private static final int PATIENCE_MINUTES = 3;

    @Override
    public void check(Plan plan) {
        if (!Files.isReadable(folder.resolve(CLI))) {
            throw new Failure("This WildFly is not whole: " + folder.resolve(CLI) + " cannot be read.");
        }
        requireQuotable(plan.settings().home());
    }

    @Override
    public void setUp(Plan plan, WayIn wayIn) throws IOException {
        Path settings = settings();
        StockServer.keepOriginal(settings);
        byte[] before = Files.readAllBytes(settings);
        Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(settings);
        Path script = Files.createTempFile(plan.settings().home(), ".setup", ".cli");
        boolean done = false;
        try {
            Map<String, Object> values = new HashMap<>(values(plan, wayIn));
            values.put("HOME", quoted(plan.settings().home()));
            Files.writeString(script, Resources.fill("wildfly.cli", values));
            run(script, String.valueOf(values.getOrDefault("PASSWORD", HIDDEN)));
            done = true;
        } finally {
            Files.delete(script);
            PrivateFiles.replace(settings, done ? Files.readAllBytes(settings) : before);
            if (!done) {
                Files.setPosixFilePermissions(settings, permissions);
            }
        }
    }

    private static Map<String, Object> values(Plan plan, WayIn wayIn) {
        if (wayIn instanceof WayIn.Own own) {
            return ServerTemplates.ownListeners(own.consolePort());
        }
        ListenerStores stores = ((WayIn.Container) wayIn).stores();
        return ServerTemplates.containerListeners(
                plan,
                Map.of(
                        "KEY_STORE",
                        quoted(stores.keys()),
                        "CERTIFICATE",
                        quoted(stores.certificate()),
                        "TRUST_STORE",
                        quoted(stores.trusted()),
                        "PASSWORD",
                        stores.password,
                        "CLIENT_AUTH",
                        stores.asksClients));
    }

    private static void requireQuotable(Path path) {
        if (path.toString().matches("(?s).*[\"\\\\$`\\p{Cntrl}].*")) {
            throw new Failure("WildFly cannot be given a path with quotes, backslashes or $ in it: " + path);
        }
    }

    private static String quoted(Path path) {
        requireQuotable(path);
        return "\"" + path + "\"";
    }

    private void run(Path script, String password) throws IOException {
        Path output = Files.createTempFile(requireNonNull(script.getParent()), ".setup", ".out");
        ProcessBuilder builder = new ProcessBuilder("sh", folder.resolve(CLI).toString(), "--file=" + script)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment()
                .putAll(Map.of(
                        "JBOSS_HOME",
                        folder.toString(),
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "JAVA_OPTS",
                        "-XX:TieredStopAtLevel=1"));
        Process process = builder.start();
        try {
            process.getOutputStream().close();
            if (!process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES) || process.exitValue() != 0) {
                throw new Failure(
                        "WildFly refused the set-up. Its settings are unchanged, but the database may have been migrated.\n"
                                + new String(Files.readAllBytes(output), UTF_8)
                                        .replace("{\"outcome\" => \"success\"}\n", "")
                                        .replace(password, HIDDEN));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            process.destroyForcibly();
            Files.delete(output);
        }
    }

    @Override
    public Path settings() {
        return folder.resolve(SETTINGS);
    }

    @Override
    public Path deployments() {
        return folder.resolve("standalone/deployments");
    }

    @Override
    public Path logs() {
        return folder.resolve("standalone/log");
    }

    @Override
    public String startCommand() {
        return folder.resolve("bin/standalone.sh").toString();
    }
}

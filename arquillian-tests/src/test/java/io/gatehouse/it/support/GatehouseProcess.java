package io.gatehouse.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code ./gatehouse run} as a user starts it, on free ports. */
public final class GatehouseProcess implements AutoCloseable {
    /** The JVM's options for a server or command that lives only for a test. */
    public static final String QUICK_START = System.getenv().getOrDefault("QUICK_START", "-XX:TieredStopAtLevel=1");

    private static final String SCRIPT =
            Path.of("../gatehouse").toAbsolutePath().normalize().toString();

    /** Beside the suite, a server's start takes only the time that is left over, so that the suite's timeouts hold. */
    private static final String[] PRIORITY =
            Boolean.getBoolean("junit.jupiter.execution.parallel.enabled") ? new String[] {"nice"} : new String[0];

    public final int httpPort = Programs.freePort();
    public final int httpsPort;
    public final int adminPort = Programs.freePort();

    private final Path home;
    private final Map<String, String> environment;
    private final String[] arguments;
    private String[] command = {SCRIPT};
    private Process process;
    private Path output;

    public GatehouseProcess(Path home, Map<String, String> environment, String... options) {
        this(Programs.freePort(), home, environment, options);
    }

    /** Another gateway at the same HTTPS address, for when this one has stopped. */
    public GatehouseProcess successor(Path otherHome, Map<String, String> otherEnvironment, String... options) {
        return new GatehouseProcess(httpsPort, otherHome, otherEnvironment, options);
    }

    private GatehouseProcess(int httpsPort, Path home, Map<String, String> environment, String... options) {
        this.httpsPort = httpsPort;
        this.home = home;
        this.environment = environment;
        this.arguments = Site.join(
                options,
                "--home",
                home.toString(),
                "--http-port",
                "" + httpPort,
                "--https-port",
                "" + httpsPort,
                "--admin-port",
                "" + adminPort);
    }

    /** Any command, to its end. */
    public static Programs.Result run(Map<String, String> environment, String input, String... arguments) {
        return Programs.run(builder(environment, Site.join(arguments, SCRIPT)), input);
    }

    private static ProcessBuilder builder(Map<String, String> environment, String... commandLine) {
        ProcessBuilder builder = new ProcessBuilder(commandLine);
        builder.environment().keySet().removeIf(name -> name.startsWith("GATEHOUSE_"));
        builder.environment().put("GATEHOUSE_JAVA_OPTS", QUICK_START);
        builder.environment().putAll(environment);
        return builder;
    }

    /** For a start that is meant to fail. */
    public Programs.Result runToEnd(Map<String, String> moreEnvironment) {
        Map<String, String> all = new HashMap<>(environment);
        all.putAll(moreEnvironment);
        return run(all, "", Site.join(arguments, "run"));
    }

    /** In place of the checkout's script. */
    public GatehouseProcess startedBy(String... other) {
        command = other;
        return this;
    }

    /** Sets a server up with this home, these ports and these options, and returns what the command says. */
    public String install(Path server) {
        Programs.Result result = run(environment, "", Site.join(arguments, "install", server.toString()));
        assertThat(result.exitCode()).as(result.output()).isZero();
        return result.output();
    }

    public GatehouseProcess launch() throws IOException {
        output = Files.createTempFile(Path.of("target"), "gatehouse", ".out");
        process = builder(environment, Site.join(Site.join(Site.join(arguments, "run"), command), PRIORITY))
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        return this;
    }

    public GatehouseProcess awaitReady() throws IOException {
        await().atMost(Duration.ofSeconds(240))
                .until(() -> output().contains("Gatehouse is ready") || !process.isAlive());
        assertThat(output()).contains("Gatehouse is ready");
        return this;
    }

    public GatehouseProcess start() throws IOException {
        return launch().awaitReady();
    }

    public String output() throws IOException {
        return Files.readString(output);
    }

    public String adminPassword() throws IOException {
        return new Message("", List.of(), output()).find("password: (\\S+)");
    }

    public long pid() {
        return process.pid();
    }

    public Client client() throws IOException, CertificateException {
        return client(httpsPort);
    }

    public Client adminClient() throws IOException, CertificateException {
        return client(adminPort);
    }

    private Client client(int port) throws IOException, CertificateException {
        try (InputStream pem = Files.newInputStream(home.resolve("tls/certificate.pem"))) {
            return new Client(
                    port,
                    TestIdentity.context(
                            (X509Certificate)
                                    CertificateFactory.getInstance("X.509").generateCertificate(pem),
                            null));
        }
    }

    /** The processes whose command line names this home: the gateway and its database. */
    public List<ProcessHandle> processesOfHome() {
        return ProcessHandle.allProcesses()
                .filter(each -> each.info().commandLine().orElse("").contains(home.toString()))
                .toList();
    }

    /** SIGTERM; returns the exit code. */
    public int stop() {
        process.destroy();
        return process.onExit().join().exitValue();
    }

    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        if (process != null) {
            stop();
        }
    }
}

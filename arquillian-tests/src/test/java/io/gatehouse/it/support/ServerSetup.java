package io.gatehouse.it.support;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.Map;
import java.util.logging.FileHandler;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Collectors;

/** Prepares what Arquillian starts: the launcher's domain.xml for Payara, and its script for WildFly. */
final class ServerSetup {
    private static final String CERTIFICATE = "listener.pem";

    /** Netty logs every buffer that is collected without having been released, which fails the test at hand. */
    private static final Map<String, String> LEAK_DETECTION =
            Map.of("io.netty.leakDetection.level", "paranoid", "io.netty.leakDetection.targetRecords", "0");

    private ServerSetup() {}

    /** Returns the file to which the gateway will log. */
    static Path prepare(Gateway gateway, Map<String, Object> settings) throws IOException, GeneralSecurityException {
        TestIdentity listener = gateway.authority.issue("localhost");
        Files.writeString(gateway.work.resolve(CERTIFICATE), listener.certificatePem());
        Path tls = Files.createDirectories(gateway.work.resolve("home/tls"));
        Files.writeString(tls.resolve("certificate.pem"), listener.certificatePem());
        Files.writeString(tls.resolve("key.pem"), listener.keyPem());
        Path keys = TestIdentity.save(listener.keyStore(), gateway.work.resolve("listener.p12"));
        Path clients = TestIdentity.save(gateway.authority.trustStore(), gateway.work.resolve("clients.p12"));
        return Gateway.ON_WILDFLY
                ? wildFly(gateway, settings, keys, clients)
                : payara(gateway, settings, keys, clients);
    }

    private static Path payara(Gateway gateway, Map<String, Object> settings, Path keys, Path clients)
            throws IOException {
        String domain = template("domain.xml", gateway, keys, clients, "client-auth=\"want\"");
        System.setProperty(
                "it.domain",
                Files.writeString(gateway.work.resolve("domain.xml"), domain).toString());
        // As with an EAR that is deployed by hand, nothing is set for the container's listeners.
        if (!Gateway.THROUGH_CONTAINER) {
            System.setProperty("gatehouse.listeners", "gatehouse");
        }
        LEAK_DETECTION.forEach(System::setProperty);
        System.setProperty("glassfish.embedded.tmpdir", gateway.work.toString());
        settings.forEach((name, value) -> System.setProperty(name, value.toString()));
        Path log = gateway.work.resolve("server.log");
        FileHandler file = new FileHandler(log.toString());
        file.setFormatter(new SimpleFormatter());
        LogManager.getLogManager().reset();
        Logger.getLogger("").addHandler(file);
        return log;
    }

    private static Path wildFly(Gateway gateway, Map<String, Object> settings, Path keys, Path clients)
            throws IOException {
        Path home = Programs.requireFolder("WILDFLY_HOME", "the folder of an unpacked WildFly");
        Path base = gateway.work.resolve("standalone");
        Files.createDirectories(base.resolve("deployments"));
        Programs.run("cp", "-r", home.resolve("standalone/configuration").toString(), base.toString());
        Path script = Files.writeString(
                gateway.work.resolve("setup.cli"), template("wildfly.cli", gateway, keys, clients, "true"));
        ProcessBuilder cli =
                new ProcessBuilder("bash", home.resolve("bin/jboss-cli.sh").toString(), "--file=" + script);
        cli.environment().put("JAVA_OPTS", GatehouseProcess.QUICK_START + " -Djboss.server.base.dir=" + base);
        Programs.Result setup = Programs.run(cli, "");
        assertThat(setup.exitCode()).as(setup.output()).isZero();
        Map<String, Object> options = new HashMap<>(settings);
        options.putAll(LEAK_DETECTION);
        options.putAll(Map.of("jboss.server.base.dir", base, "jboss.management.http.port", Programs.freePort()));

        System.setProperty(
                "it.management-port", options.get("jboss.management.http.port").toString());
        System.setProperty(
                "it.wildfly-options",
                options.entrySet().stream()
                        .map(each -> "-D" + each)
                        .collect(Collectors.joining(
                                " ", "-Xmx1g -XX:+UseParallelGC " + GatehouseProcess.QUICK_START + " ", "")));
        return base.resolve("log/server.log");
    }

    private static String template(String name, Gateway gateway, Path keys, Path clients, String clientAuth) {
        Map<String, Object> values = Map.ofEntries(
                entry("HOME", gateway.work.resolve("home")),
                entry("ADDRESS", "127.0.0.1"),
                entry("CONTAINER", Gateway.THROUGH_CONTAINER),
                entry("OWN", !Gateway.THROUGH_CONTAINER),
                entry("LISTENERS", Gateway.THROUGH_CONTAINER ? "container" : "gatehouse"),
                entry("HTTP_PORT", gateway.containerPort()),
                entry("HTTPS_PORT", gateway.httpsPort),
                entry("ADMIN_PORT", gateway.adminPort),
                entry("THREADS", Gateway.WORKER_THREADS),
                entry("KEY_STORE", keys),
                entry("CERTIFICATE", gateway.work.resolve(CERTIFICATE)),
                entry("TRUST_STORE", clients),
                entry("PASSWORD", TestIdentity.STORE_PASSWORD),
                entry("CLIENT_AUTH", clientAuth));
        try {
            // The launcher is on the class path only when the tests run.
            return (String) Class.forName("io.gatehouse.launcher.run.Resources")
                    .getMethod("fill", String.class, Map.class)
                    .invoke(null, name, values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}

package io.gatehouse.launcher.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.ejb.CertificateSettings;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.SettingsFile;
import io.gatehouse.launcher.InProcess;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** No gateway is started here, so no authority is asked. */
class TlsOptionsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeAPair() throws Exception {
        TestIdentity identity = TestIdentity.authority("a.test", "EC");
        Files.writeString(folder.resolve("a.pem"), identity.certificatePem() + identity.keyPem());
        Files.writeString(folder.resolve("a.crt"), identity.certificatePem());
    }

    @Test
    void whatCannotWorkIsRefusedBeforeAnythingIsMade() throws Exception {
        Files.writeString(
                Files.createDirectories(folder.resolve("server/standalone/configuration"))
                        .resolve("standalone.xml"),
                "<server/>");
        Map.of(
                        "--acme-domain a.test", "Say so with --acme-agree",
                        "--acme-email a@a.test", "need --acme-domain",
                        "--acme-domain *.a.test --acme-agree", "Wildcards and addresses",
                        "--acme-domain a.test --acme-agree --acme-directory http://localhost/", "is not a https URL",
                        "--acme-domain a.test --acme-agree --acme-ca @missing", "--acme-ca cannot be used",
                        "--tls-cert @a.pem --tls-cert @a.crt --tls-key @a.pem", "one --tls-key",
                        "--tls-cert @a.pem --tls-cert @a.crt", "The TLS certificate cannot be used",
                        "--listeners container --tls-cert @a.pem --tls-cert @a.pem", "--listeners gatehouse",
                        "--listeners container --acme-domain a.test --acme-agree", "--listeners gatehouse",
                        "--listeners container --connectors", "--listeners gatehouse")
                .forEach((options, reason) -> {
                    Programs.Result result = InProcess.run(Map.of(), folder, "install @server --home @home " + options);
                    assertThat(result.output()).as(options).contains(reason);
                    assertThat(result.exitCode()).as(options).isEqualTo(1);
                });
        assertThat(folder.resolve("home")).doesNotExist();
    }

    @Test
    void aServerFindsTheOptionsInItsHomeFromAnyFolder() {
        String relative = Path.of("").toAbsolutePath().relativize(folder).toString();
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        Terminal terminal = new Terminal(
                InputStream.nullInputStream(), silent, silent, Map.of("GATEHOUSE_HOME", folder.toString()));
        ServeOptions options = new ServeOptions(terminal);
        options.state = new StateOptions(terminal);
        new CommandLine(options)
                .parseArgs(
                        ("--tls-cert @a.crt --tls-key @a.pem --tls-cert @a.pem --tls-key @a.pem --connectors --acme-domain a.test B\u00fccher.test"
                                        + " --acme-agree --acme-email a@a.test --acme-directory https://localhost:1/dir --acme-ca @a.crt")
                                .replace(" @", " " + relative + "/")
                                .split(" "));
        SettingsFile.update(folder, options.plan(Map.of()).ownListenerSettings(9444));

        CertificateSettings kept =
                ProcessSettings.read(SettingsFile.behind(terminal::setting)).certificates();
        String start = Path.of(relative).toAbsolutePath() + "/";
        assertThat(kept)
                .isEqualTo(new CertificateSettings(
                        List.of(
                                CertificateSource.of(start + "a.crt", start + "a.pem"),
                                CertificateSource.of(start + "a.pem", start + "a.pem")),
                        new AcmeSettings(
                                List.of("a.test", "xn--bcher-kva.test"),
                                URI.create("https://localhost:1/dir"),
                                Optional.of("a@a.test"),
                                Optional.of(Path.of(start + "a.crt"))),
                        true));
    }
}

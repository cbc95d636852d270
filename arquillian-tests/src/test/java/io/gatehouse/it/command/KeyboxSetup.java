package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;

/** A keybox for a gateway process: the listeners' key is in SoftHSM, and a CA of the keybox issues a user's certificate. */
record KeyboxSetup(Path home, TestToken token) {
    static final String AUTH_XML =
            "<auth><Realm name='default'><Flow><FirstOf><Step type='certificate'/><Step type='password'/></FirstOf></Flow></Realm></auth>";
    static final String LISTENER = "keybox:hsm/listener";

    static KeyboxSetup in(Path home) throws IOException {
        KeyboxSetup setup = new KeyboxSetup(home, TestToken.create(home.resolveSibling("hsm")));
        Files.createDirectories(setup.file(""));
        Files.writeString(setup.file("keybox.conf"), "Formats = pem\n" + setup.token.section("hsm"));
        setup.makeListenersKey("-genpw");
        setup.keybox("cacreate -ca Users -keyalg EC -subject CN=Users -genpw");
        setup.keybox("gencrl -ca Users");
        return setup;
    }

    private void makeListenersKey(String option) throws IOException {
        keybox("selfcert -slot hsm -label listener -keyalg EC -subject CN=localhost " + option);
        // Where the test's clients look for it.
        Files.copy(
                file("hsm/listener_certificate.pem"),
                Files.createDirectories(home.resolve("tls")).resolve("certificate.pem"),
                StandardCopyOption.REPLACE_EXISTING);
    }

    /** Clients trust only the new certificate. */
    void assertANewKeyInTheTokenIsServed(GatehouseProcess node) throws IOException {
        makeListenersKey("-replace");
        await().ignoreExceptions()
                .until(() -> node.client().get("/_gatehouse/jwks.json").status() == 200);
    }

    private Path file(String name) {
        return home.resolve("keybox/default").resolve(name);
    }

    private void keybox(String command) {
        Programs.Result result = GatehouseProcess.run(
                Map.of("PKCS11_PIN", TestToken.PIN, "GATEHOUSE_HOME", home.toString()),
                "",
                ("keybox " + command + " -batch").split(" "));
        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    String[] loginParameters() {
        return new String[] {
            "ClientCert=optional",
            "ClientCert.CAFile=" + file("Users/truststore.pem"),
            "ClientCert.CRLFile=" + file("Users/ca_crl.pem")
        };
    }

    void assertARevokedCertificateCannotLogIn(String user, GatehouseProcess node) throws IOException {
        String own = home.resolve(user).toString();
        Programs.run(
                "openssl",
                ("req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=" + user + " -keyout " + own
                                + ".key -out " + own + ".csr")
                        .split(" "));
        keybox("sign -ca Users -certtype user -file " + own + ".csr -out " + own + ".pem");
        String[] curl = ("-sS --noproxy *  -w %{http_code} --cacert " + file("hsm/listener_certificate.pem")
                        + " --cert " + own + ".pem --key " + own + ".key https://localhost:" + node.httpsPort + "/demo")
                .split(" ");
        assertThat(Programs.run("curl", curl).output())
                .contains("Hello, " + user)
                .endsWith("200");

        keybox("revoke -ca Users -file " + own + ".pem");
        keybox("gencrl -ca Users");
        await().untilAsserted(() -> assertThat(Programs.run("curl", curl).output())
                .contains("has been revoked")
                .endsWith("403"));
    }
}

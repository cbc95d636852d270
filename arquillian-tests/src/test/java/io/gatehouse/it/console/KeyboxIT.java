package io.gatehouse.it.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The node's keybox, from the console. */
@Order(ConsoleTest.LAST)
class KeyboxIT extends ConsoleTest {
    private static final String PAGE = "keybox.xhtml";

    @Test
    void aRequestIsMadeAndItsAnswerImported() throws GeneralSecurityException, IOException {
        String[] www = {"slot=site", "label=www", "name=www.example.org", "others=example.org", "type=EC"};
        assertThat(console.press(PAGE, "request:go", "slot=../up", "label=www", "name=a")
                        .body())
                .contains("cannot be the name of a slot");
        console.press(PAGE, "request:go", www);
        assertThat(console.press(PAGE, "request:go", www).body()).contains("has a request that waits");
        Message listed = console.press(PAGE, "request:go", Site.join(www, "replace=on"));
        assertThat(listed.body())
                .contains("keybox:site/www", "Waits for its certificate")
                .doesNotContain("PRIVATE KEY");

        String answer = signed(listed.find("(?s)(-----BEGIN CERTIFICATE REQUEST.*?END CERTIFICATE REQUEST-----)"));
        assertThat(answer).contains("DNS:example.org", "id-ecPublicKey");
        assertThat(console.upload(PAGE, "import:go", answer + gateway.authority.certificatePem())
                        .body())
                .contains("Imported: keybox:site/www")
                .doesNotContain("Waits for its certificate");
        assertThat(nameAtTheBackEnd("keybox:site/www")).isEqualTo("CN=www.example.org");
        assertThat(console.press(PAGE, "request:go", "slot=site", "label=www", "succession=RENEW")
                        .body())
                .contains("Waits for its certificate");
        assertThat(gateway.database.sql(
                        "SELECT action FROM audit_event WHERE actor = ? AND subject LIKE 'default/site/%'", admin))
                .containsOnly("Made a certificate request", "Imported into the keybox", "Trusted a certificate");
    }

    @Test
    void aKeyStoreIsImportedWithItsPassphraseAndOtherFilesAreRefused() throws GeneralSecurityException, IOException {
        ByteArrayOutputStream store = new ByteArrayOutputStream();
        gateway.authority.issue("imported").keyStore().store(store, TestIdentity.STORE_PASSWORD.toCharArray());
        String file = store.toString(ISO_8859_1);

        assertThat(console.upload(PAGE, "import:go", "").body()).contains("Choose a file");
        assertThat(console.upload(PAGE, "import:go", "<b>no key</b>").body())
                .contains("ui-messages-error")
                .doesNotContain("<b>no key");
        assertThat(console.upload(PAGE, "import:go", file, "passphrase=hunter2").body())
                .contains("the passphrase is wrong")
                .doesNotContain("hunter2");
        assertThat(console.upload(
                                PAGE,
                                "import:go",
                                file,
                                "slot=bought",
                                "label=node",
                                "keep=on",
                                "passphrase=" + TestIdentity.STORE_PASSWORD)
                        .body())
                .contains("Imported: keybox:bought/node")
                .doesNotContain(TestIdentity.STORE_PASSWORD);
        assertThat(nameAtTheBackEnd("keybox:bought/node")).isEqualTo("CN=imported");
        assertThat(console.client
                        .get(ConsoleClient.BASE + PAGE + "?instance=..")
                        .status())
                .isEqualTo(400);
    }

    /** The certificate, after OpenSSL's description of it. */
    private String signed(String request) throws GeneralSecurityException {
        Path authority = gateway.write("issuer.pem", gateway.authority.keyPem() + gateway.authority.certificatePem());
        return Programs.run(
                        "openssl",
                        "x509",
                        "-req",
                        "-text",
                        "-copy_extensions",
                        "copy",
                        "-set_serial",
                        "7",
                        "-in",
                        gateway.write("request.pem", request + "\n").toString(),
                        "-CA",
                        authority.toString())
                .output();
    }

    /** Who the gateway proves to be with that key. */
    private String nameAtTheBackEnd(String key) throws GeneralSecurityException, IOException {
        TestIdentity authority = gateway.authority;
        Backend mutual = closedAfterwards(
                        Backend.withTls(authority.trustingContext(authority.issue("localhost")), true))
                .answering(call -> call.reply(
                        200,
                        ((SSLSocket) call.socket())
                                .getSession()
                                .getPeerPrincipal()
                                .getName()));
        serve(new Site()
                .servlet(
                        "App",
                        "HttpsConnectorServlet",
                        "/*",
                        "InetAddress=localhost:" + mutual.port(),
                        "SSLCACertificateFile=" + gateway.write("ca.pem", authority.certificatePem()),
                        "SSLClientCertificateFile=" + key));
        return client.get("/").body();
    }
}

package io.gatehouse.it.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestToken;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Base64;
import java.util.Map;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;

/** A key that the keybox makes inside SoftHSM signs tokens, and authenticates the gateway to a back end. */
class HsmIT extends GatewayTest {
    @Test
    void theKeyServesSignersAndConnectorsUnderEveryKindOfReference() throws Exception {
        TestToken token = TestToken.create(gateway.work.resolve("hsm"));
        Path keybox = Files.createDirectories(gateway.work.resolve("home/keybox/default"));
        Files.writeString(keybox.resolve("keybox.conf"), token.section("hsm"));
        Programs.Result made = GatehouseProcess.run(
                Map.of(
                        "PKCS11_PIN",
                        TestToken.PIN,
                        "GATEHOUSE_HOME",
                        gateway.work.resolve("home").toString()),
                "",
                "keybox selfcert -batch -genpw -slot hsm -label gate -subject CN=in-the-hsm -days 20".split(" "));
        assertThat(made.exitCode()).as(made.output()).isZero();
        X509Certificate certificate = (X509Certificate) CertificateFactory.getInstance("X.509")
                .generateCertificate(
                        new ByteArrayInputStream(Files.readAllBytes(keybox.resolve("hsm/gate_certificate.der"))));
        Backend mutual = closedAfterwards(
                        Backend.withTls(TestIdentity.context(certificate, gateway.authority.issue("localhost")), true))
                .answering(call -> call.reply(
                        200,
                        ((SSLSocket) call.socket())
                                .getSession()
                                .getPeerPrincipal()
                                .getName()));

        gateway.serve(
                new Site()
                        .session()
                        .login()
                        .servlet(
                                "App",
                                "HttpsConnectorServlet",
                                "/*",
                                "InetAddress=localhost:" + mutual.port(),
                                "SSLCACertificateFile="
                                        + gateway.write("hsm-ca.pem", gateway.authority.certificatePem()),
                                "SSLClientCertificateFile=keybox:hsm/gate"),
                """
                <auth>
                  <TokenAssembler name='Usual'><Selector default='true'/><TokenSpec/><Signer key='Specified'/></TokenAssembler>
                  <TokenAssembler name='Jwt'><Selector resource='/jwt'/><TokenSpec version='JWT' audience='app' algorithm='PS256'/><Signer key='Uri'/></TokenAssembler>
                  <KeyStore id='Hsm'>
                    <KeyObject name='Specified' certificate='keybox:hsm/gate' privateKey='pkcs11:library=%1$s&amp;objectlabel=gate' passPhrase='%2$s'/>
                    <KeyObject name='Uri' certificate='pkcs11:object=gate?module-path=%1$s' privateKey='pkcs11:object=gate?module-path=%1$s&amp;pin-source=%3$s'/>
                  </KeyStore>
                </auth>""".formatted(TestToken.LIBRARY, TestToken.PIN, token.pinFile()));

        assertThat(client.loggedInAs(gateway.newUser()).get("/").body()).isEqualTo("CN=in-the-hsm");
        String secToken = mutual.last().token();
        Signature plain = Signature.getInstance("SHA256withRSA");
        plain.initVerify(certificate);
        plain.update(secToken.substring(0, secToken.indexOf("<signature")).getBytes(US_ASCII));
        assertThat(plain.verify(Base64.getDecoder().decode(secToken.replaceFirst(".*\">(.*)</signature>.*", "$1"))))
                .isTrue();

        assertThat(client.get("/jwt").status()).isEqualTo(200);
        String jwt = mutual.last().token();
        Signature pss = Signature.getInstance("RSASSA-PSS");
        pss.setParameter(new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
        pss.initVerify(certificate);
        pss.update(jwt.substring(0, jwt.lastIndexOf('.')).getBytes(US_ASCII));
        assertThat(pss.verify(Base64.getUrlDecoder().decode(jwt.substring(jwt.lastIndexOf('.') + 1))))
                .isTrue();

        await().untilAsserted(() -> assertThat(log())
                .contains(
                        "/CN=in-the-hsm (SSLClientCertificateFile of 'App') expires at",
                        "(keybox:default/hsm/gate) expires at",
                        "(a KeyObject of 'Users')")
                .doesNotContain(TestToken.PIN));
    }
}

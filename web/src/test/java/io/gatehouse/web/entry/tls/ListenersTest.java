package io.gatehouse.web.entry.tls;

import static io.gatehouse.web.entry.TestNode.connect;
import static io.gatehouse.web.entry.TestNode.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.config.load.LoadResult;
import io.gatehouse.ejb.ExpiringCertificate;
import io.gatehouse.http.Origin;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.web.dispatch.routing.Router;
import io.gatehouse.web.dispatch.routing.RoutingDecision;
import io.gatehouse.web.entry.TestNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ListenersTest {
    private static final TestIdentity ROOT = TestIdentity.authority("root", "EC");
    private static final TestIdentity A = ROOT.issue("a.test");
    private static final TestIdentity B = ROOT.issue("b.test");

    @TempDir
    Path folder;

    private TestNode node;

    @AfterEach
    void stop() {
        node.close();
    }

    private String write(String name, TestIdentity identity) throws IOException, GeneralSecurityException {
        return Files.writeString(folder.resolve(name), identity.certificatePem() + identity.keyPem())
                .toString();
    }

    private void start(Map<String, String> settings) {
        node = new TestNode(folder, settings, Clock.systemUTC());
    }

    private void startWithConnectors() throws IOException, GeneralSecurityException {
        start(Map.of("tls-cert", write("a.pem", A), "connectors", "true"));
    }

    private static SSLSocket open(int port, String name) throws IOException {
        return connect(ROOT.trustingContext(null), port, name);
    }

    private static Certificate shown(int port, String name) throws IOException {
        try (SSLSocket socket = open(port, name)) {
            return socket.getSession().getPeerCertificates()[0];
        }
    }

    private Certificate shown(String name) throws IOException {
        return shown(node.settings.httpsPort(), name);
    }

    private static String getAs(TestIdentity client, int port, String name, String host) throws IOException {
        try (SSLSocket socket = connect(ROOT.trustingContext(client), port, name)) {
            return get(socket, host, "/");
        }
    }

    @Test
    void choosesByExactNameThenByWildcardAndElseTheFirst() throws Exception {
        TestIdentity wildcard = ROOT.issue("*.shop.test");
        TestIdentity exact = ROOT.issue("pay.shop.test");
        start(Map.of(
                "tls-cert",
                String.join(" | ", write("a.pem", A), write("any.pem", wildcard), write("pay.pem", exact))));
        node.serve("", Map.of());

        assertThat(shown("PAY.shop.test")).isEqualTo(exact.certificate());
        assertThat(shown("www.shop.test")).isEqualTo(wildcard.certificate());
        assertThat(List.of(shown(""), shown("shop.test"), shown("deep.www.shop.test")))
                .containsOnly(A.certificate());
        assertThat(shown(node.settings.adminPort(), "pay.shop.test")).isEqualTo(exact.certificate());
    }

    @Test
    void asksForClientCertificatesOnlyWhereTheConfigurationInServiceUsesThem() throws Exception {
        TestIdentity users = TestIdentity.authority("users", "EC");
        TestIdentity alice = users.issue("alice");
        start(Map.of("tls-cert", write("a.pem", A)));
        int port = node.settings.httpsPort();
        node.serve("<Connector name='b.test' serverAlias='*.b.test'/>", Map.of("b.test", Set.of(users.certificate())));

        assertThat(getAs(alice, port, "b.test", "b.test")).contains("client [CN=alice]");
        assertThat(getAs(alice, port, "www.b.test", "www.b.test")).contains("client [CN=alice]");
        assertThat(getAs(alice, port, "a.test", "a.test")).contains("client []");
        assertThat(getAs(alice, port, "a.test", "b.test")).startsWith("HTTP/1.1 421");
        assertThat(getAs(alice, node.settings.adminPort(), "b.test", "b.test")).contains("client []");

        node.serve("", Map.of("a.test", Set.of(users.certificate())));
        assertThat(getAs(alice, port, "b.test", "b.test")).contains("client []");
        assertThat(getAs(alice, port, "", "other.test")).contains("client [CN=alice]");
    }

    @Test
    void servesAReplacementOnceItIsWholeAndKeepsItsConnections() throws Exception {
        Path certificate = Files.writeString(
                Files.createDirectory(folder.resolve("tls")).resolve("certificate.pem"), A.certificatePem());
        Path key = Files.writeString(folder.resolve("tls/key.pem"), A.keyPem());
        start(Map.of());
        node.serve("", Map.of());
        TestIdentity renewed = ROOT.issue("a.test");
        try (SSLSocket before = open(node.settings.httpsPort(), "a.test")) {
            get(before, "a.test", "/");

            Files.writeString(certificate, renewed.certificatePem());
            await().until(() -> !node.log.isEmpty());
            await().during(Duration.ofMillis(500)).until(() -> node.log.size() == 1);
            assertThat(node.log.get(0)).contains("is refused", "does not belong to the certificate");
            assertThat(shown("a.test")).isEqualTo(A.certificate());

            Files.writeString(key, renewed.keyPem());
            await().until(() -> shown("a.test").equals(renewed.certificate()));
            assertThat(get(before, "a.test", "/"))
                    .startsWith("HTTP/1.1 404")
                    .doesNotContainIgnoringCase("connection: close");
        }
        await().untilAsserted(() -> assertThat(node.expiry.all())
                .extracting(ExpiringCertificate::certificate)
                .containsExactly(renewed.certificate()));
    }

    @Test
    void keepsAValidCertificateInPlaceOfAnExpiredOne() throws Exception {
        start(Map.of("tls-cert", write("a.pem", A)));
        node.serve("", Map.of());
        write("a.pem", ROOT.subordinate("a.test", 0));

        await().untilAsserted(() -> assertThat(node.log).anyMatch(line -> line.contains("it has expired")));
        assertThat(shown("a.test")).isEqualTo(A.certificate());
    }

    private static String handshake(int port, String name, String protocol, String... ciphers) throws IOException {
        try (SSLSocket socket = open(port, name)) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setProtocols(new String[] {protocol});
            parameters.setApplicationProtocols(new String[] {"h2", "http/1.1"});
            if (ciphers.length > 0) {
                parameters.setCipherSuites(ciphers);
            }
            socket.setSSLParameters(parameters);
            socket.startHandshake();
            return socket.getSession().getCipherSuite() + " " + socket.getApplicationProtocol();
        }
    }

    @Test
    void connectorsGivePortsCertificatesProtocolsAndCiphers() throws Exception {
        startWithConnectors();
        TestIdentity between = ROOT.subordinate("between");
        TestIdentity own = between.issue("b.test");
        Files.writeString(folder.resolve("b.crt"), own.certificatePem());
        Files.writeString(folder.resolve("b.key"), own.keyPem());
        Files.writeString(folder.resolve("chain.crt"), between.certificatePem());
        int plain = Programs.freePort();
        int secure = Programs.freePort();
        Router router = node.serve("""
                <Connector name='a.test' port='%1$d'/>
                <Connector name='a.test' port='443' listen='127.0.0.1:%2$d'><SSL SSLProtocol='-all +TLSv1.3'/></Connector>
                <Connector name='b.test' port='4443' listen='127.0.0.1:%2$d' nameVirtualHost='true'>
                  <SSL SSLCertificateFile='b.crt' SSLCertificateKeyFile='b.key' SSLCertificateChainFile='chain.crt'
                       SSLCipherSuite='ECDHE-RSA-AES128-GCM-SHA256:EECDH+AES256:!AESGCM:!aNULL'/></Connector>
                <Connector name='c.test' port='%2$d'><SSL SSLProtocol='all -TLSv1.3' SSLCipherSuite='CHACHA20:AESGCM'/></Connector>
                """.formatted(plain, secure), Map.of());

        assertThat(List.of(shown(secure, "a.test"), shown(secure, "unknown.test"), shown(secure, "b.test")))
                .containsExactly(A.certificate(), A.certificate(), own.certificate());
        assertThatThrownBy(() -> handshake(secure, "a.test", "TLSv1.2")).isInstanceOf(IOException.class);
        assertThat(handshake(secure, "a.test", "TLSv1.3")).endsWith(" h2");
        assertThat(handshake(secure, "b.test", "TLSv1.2")).isEqualTo("TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA http/1.1");
        assertThat(handshake(secure, "b.test", "TLSv1.3")).doesNotContain("ECDHE");
        assertThat(handshake(secure, "c.test", "TLSv1.2"))
                .isEqualTo("TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256 h2");
        assertThatThrownBy(() -> handshake(secure, "c.test", "TLSv1.3")).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> handshake(secure, "c.test", "TLSv1.2", "TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA"))
                .isInstanceOf(IOException.class);
        assertThat(List.of(Programs.isListening(plain), Programs.isListening(node.settings.httpsPort())))
                .containsExactly(true, false);
        assertThat(List.of(redirect(router, "a.test:" + plain), redirect(router, "b.test")))
                .containsExactly("https://a.test/x", "https://b.test:4443/x");

        TestIdentity renewed = between.issue("b.test");
        Files.writeString(folder.resolve("b.crt"), renewed.certificatePem());
        Files.writeString(folder.resolve("b.key"), renewed.keyPem());
        await().until(() -> shown(secure, "b.test").equals(renewed.certificate()));
    }

    private static String redirect(Router router, String authority) {
        Origin origin = new Origin(false, authority, "", "", false);
        return ((RoutingDecision.Redirect) RoutingDecision.on(
                        new RoutingDecision.Question("GET", origin, RequestTarget.parse("/x", null), 8443),
                        router.host(origin.host())))
                .location();
    }

    @Test
    void portsFollowTheConfigurationAndStayIfANewOneCannotBeOpened() throws Exception {
        startWithConnectors();
        int first = Programs.freePort();
        int second = Programs.freePort();
        node.serve("<Connector port='" + first + "'/>", Map.of());
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String both = "<Connector port='%d'><SSL/></Connector><Connector port='%d'/>".formatted(first, second);
            for (int unusable : List.of(taken.getLocalPort(), node.settings.adminPort())) {
                assertThatThrownBy(() -> node.serve(both + "<Connector port='" + unusable + "'/>", Map.of()))
                        .hasMessageContaining("Port " + unusable);
            }
            assertThat(Programs.isListening(second)).isFalse();
            try (Socket plain = new Socket(InetAddress.getLoopbackAddress(), first)) {
                assertThat(get(plain, "a.test", "/")).startsWith("HTTP/1.1 404");

                node.serve(both, Map.of());
                assertThat(shown(first, "")).isEqualTo(A.certificate());
                node.serve("<Connector port='" + second + "'/>", Map.of());
                assertThat(List.of(Programs.isListening(first), Programs.isListening(second)))
                        .containsExactly(false, true);
                assertThat(get(plain, "a.test", "/")).startsWith("HTTP/1.1 404");
            }
        }
    }

    @Test
    void connectorsHaveNoEffectUnlessAskedFor() throws Exception {
        start(Map.of("tls-cert", write("a.pem", A)));
        int port = Programs.freePort();
        Router router = node.serve(
                "<Connector name='a.test' port='" + port
                        + "'><SSL SSLCertificateFile='missing' SSLProtocol='SSLv3'/></Connector>",
                Map.of());

        assertThat(Programs.isListening(port)).isFalse();
        assertThat(shown("a.test")).isEqualTo(A.certificate());
        assertThat(List.of(redirect(router, "a.test:8080"), redirect(router, "a.test")))
                .containsExactly("https://a.test:8443/x", "https://a.test/x");
    }

    @Test
    void saysWhatItCannotHonour() throws Exception {
        startWithConnectors();
        node.load("");
        write("site/public.pem", B);
        for (Map.Entry<String, String> fault : Map.of(
                        "SSLProtocol='-all +TLSv1.1'", "neither TLSv1.2 nor TLSv1.3",
                        "SSLProtocol='TLSv1.4'", "'TLSv1.4' is not",
                        "SSLCipherSuite='RC4:RSA+AES'", "leaves none of the ciphers",
                        "SSLVerifyClient='require'", "cannot require a client certificate",
                        "SSLCertificateKeyFile='a.pem'", "needs an SSLCertificateFile",
                        "SSLCertificateFile='missing.pem'", "the certificate cannot be used",
                        "SSLCertificateFile='site/public.pem'", "would be served to anyone")
                .entrySet()) {
            LoadResult result = node.load("<Connector port='1'><SSL " + fault.getKey() + "/></Connector>");
            assertThat(result.config()).as(fault.getKey()).isEmpty();
            assertThat(result.report()).contains(fault.getValue());
        }
        assertThat(node.load("<Connector port='1'><SSL/></Connector><Connector port='1'/>")
                        .report())
                .contains("with and without <SSL>");
        assertThatThrownBy(() -> node.serve(
                        "<Connector port='1'><SSL SSLProtocol='TLSv1.2' SSLCipherSuite='aRSA'/></Connector>", Map.of()))
                .hasMessageContaining("No cipher that is allowed for TLS 1.2 fits the EC key");
        assertThat(node.load("<Connector name='a.test'/>").report()).contains("in spite of --connectors");

        LoadResult result = node.load(
                "<Connector port='1'><SSL SSLOptions='+StdEnvVars' SSLProtocol='all +TLSv1' SSLCipherSuite='"
                        + "ECDHE-RSA-AES128-GCM-SHA256, DHE-RSA-AES128-GCM-SHA256 HIGH+aRSA:+AESGCM:-CHACHA20:!SHA1:@STRENGTH:@SECLEVEL=2'/></Connector>");
        assertThat(result.report())
                .contains(
                        "SSLOptions only configures",
                        "without TLSv1.",
                        "without DHE-RSA-AES128-GCM-SHA256, @SECLEVEL=2.");
        assertThat(result.config()
                        .orElseThrow()
                        .connectors()
                        .get(0)
                        .ssl()
                        .orElseThrow()
                        .ciphers())
                .containsExactly("TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384", "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256");
    }
}

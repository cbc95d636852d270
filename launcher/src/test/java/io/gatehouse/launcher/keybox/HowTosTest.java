package io.gatehouse.launcher.keybox;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.pki.Profile;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's procedures, each to a real TLS handshake. */
@Tag("long")
class HowTosTest {
    @TempDir
    Path folder;

    private static Handshake connect(Node server, Node client) throws Exception {
        return Handshake.of(
                Handshake.context(
                        server.reference("default/node_keystore.pem"), server.reference("default/node_truststore.pem")),
                Handshake.context(
                        client.reference("default/node_keystore.p12"), client.reference("default/node_truststore.jks")),
                "TLSv1.3");
    }

    @Test
    void twoNodesComeToTrustEachOtherThroughAnOutsideCa() throws Exception {
        Node ca = new Node(folder.resolve("ca"));
        ca.shell(
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ca.key -out ca.pem -subj /CN=Company");
        List<Node> nodes = List.of(new Node(folder.resolve("node1")), new Node(folder.resolve("node2")));
        for (Node node : nodes) {
            node.environment.clear();
            node.configure("DefaultCn = localhost\n");
            assertThat(node.typing("typed phrase\ntyped phrase\ny\n", "certreq -slot default -label node")
                            .exitCode())
                    .isZero();
            ca.shell("openssl x509 -req -in %s -CA ca.pem -CAkey ca.key -copy_extensions copy | cat - ca.pem > %s"
                    .formatted(node.file("default/node_request.pem"), node.folder.resolve("bundle.pem")));
            assertThat(node.typing("y\ntyped phrase\n", "import -file @bundle.pem")
                            .output())
                    .contains("The import is complete");
            node.environment.put("PASSPHRASE", "typed phrase");
        }

        assertThat(connect(nodes.get(0), nodes.get(1)))
                .isEqualTo(new Handshake(
                        nodes.get(0).certificate("default/node"), nodes.get(1).certificate("default/node")));
    }

    @Test
    void anExpiringCertificateServesUntilItsSuccessorIsImported() throws Exception {
        Node node = new Node(folder);
        node.certified("default", "node", "-days 10 -san localhost,IP:127.0.0.1");
        X509Certificate old = node.certificate("default/node");
        assertThat(node.attempt("check").exitCode()).isOne();

        node.run("certreq -rekey -slot default -label node");
        assertThat(connect(node, node).server()).isEqualTo(old);
        node.run("import -file " + node.sign(node.file("default/node_request.pem"), ""));

        X509Certificate successor = connect(node, node).server();
        assertThat(successor.getPublicKey()).isNotEqualTo(old.getPublicKey());
        assertThat(Profile.of(successor)).isEqualTo(Profile.of(old));
        assertThat(node.run("check")).startsWith("OK");
        assertThat(node.run("list -slot default")).doesNotContain("Request");
    }
}

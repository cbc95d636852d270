package io.gatehouse.launcher.keybox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.testing.TestToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys in SoftHSM. A process can load the library with one configuration only, so all tests share the token. */
@Tag("long")
class HsmTest {
    private static final String SPECIFICATION =
            "pkcs11:library=" + TestToken.LIBRARY + "&tokenlabel=" + TestToken.LABEL + "&";

    private static TestToken token;
    private static Node outsider;
    private Node node;

    @BeforeAll
    static void provision(@TempDir Path folder) throws IOException {
        token = TestToken.create(folder);
        token.addToken("spare");
        outsider = new Node(folder);
        outsider.shell(
                "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -outform DER -out cert.der -subj /CN=localhost");
        token.run(
                "softhsm2-util",
                "--import",
                folder + "/key.pem",
                "--token",
                TestToken.LABEL,
                "--pin",
                TestToken.PIN,
                "--label",
                "their key",
                "--id",
                "0aff");
        token.tool("--write-object", folder + "/cert.der", "--type", "cert", "--label", "their.cert", "--id", "0aff");
    }

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        node = new Node(folder);
        node.configure(token.section("hsm"));
        node.environment.put("PKCS11_PIN", TestToken.PIN);
        assertThat(node.run("list -slot hsm")).contains("hsm / their.cert");
    }

    @Test
    void aKeyIsMadeRenewedAndUsedForTlsWithoutLeavingTheToken() throws Exception {
        node.certified("hsm", "node", "");
        Credential first = node.reference("keybox:hsm/node").credential();
        node.run("certreq -slot hsm -rekey -keyalg RSA");
        node.run("certreq -slot hsm -rekey -replace -keyalg RSA");
        assertThat(node.reference("keybox:hsm/node").credential()).isEqualTo(first);
        node.run("import -file " + node.sign(node.file("hsm/node_request.pem"), ""));

        KeyReference renewed = node.reference("keybox:hsm/node");
        SSLContext stillRunning = TlsContexts.create(TlsContexts.trusting(renewed.trusted()), Optional.of(first));
        for (String protocol : List.of("TLSv1.2", "TLSv1.3")) {
            assertThat(Handshake.of(stillRunning, Handshake.context(renewed, renewed), protocol))
                    .isEqualTo(new Handshake(first.certificate(), node.certificate("hsm/node")));
        }
        assertThat(renewed.privateKey().getEncoded()).isNull();
        assertThat(token.tool("--list-objects", "--type", "privkey"))
                .containsPattern("label: +node\n(.*\n){2}.*never extractable")
                .doesNotContain("pending");
        assertThat(node.file("hsm")).isDirectoryNotContaining("glob:**/*key*");
        assertThat(node.refuses("exportkey -slot hsm -file @key")).contains("never leave");
        assertThat(node.refuses("clone -slot hsm -newslot files")).contains("never leave");

        node.run("rename -slot hsm -newlabel web");
        node.run("passwd -keep -slot hsm -label web");
        node.environment.clear();
        assertThat(node.reference("keybox:hsm/web").credential().chain()).hasSize(2);
        node.run("delete -slot hsm -label web");
        assertThat(token.tool("--list-objects")).doesNotContain("node", "web");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "library=LIB&dologin=true&keep=true&cache=true&tokenlabel=test token&objectlabel=their key",
                "library=LIB&tokenlabel=test token&objectlabel=their.cert&type=cert&keep=false&cache=false",
                "library=LIB&tokenlabel=test token&objectid=0A:FF",
                "token=test%20token;model=SoftHSM%20v2;id=%0a%FF;type=private?module-path=LIB",
                "library-manufacturer=SoftHSM;library-description=Implementation%20of%20PKCS11;token=test%20token;object=their%20key?module-path=LIB"
            })
    void bothSyntaxesFindWhatAnotherToolHasStored(String written) {
        Credential found = node.reference("pkcs11:" + written.replace("LIB", TestToken.LIBRARY))
                .credential();
        assertThat(found.chain()).isEqualTo(KeyFiles.certificates(outsider.folder.resolve("cert.der")));
    }

    /** A token that somebody is logged in to checks no PIN, so these use the spare one, and keep no session. */
    @Test
    void thePinComesFromTheFirstSourceThatHasOne() {
        String spare = "pkcs11:library=" + TestToken.LIBRARY + "&tokenlabel=spare&objectlabel=none&";
        String right = "there is no private key";
        String wrong = "PIN for the token 'spare'";
        Map<String, String> base = Map.of("PKCS11_KEEP", "false", "PKCS11_PIN", "not this one", "OTHER", TestToken.PIN);
        assertThat(failure(spare, base, Optional.empty())).contains(wrong).doesNotContain("not this one");
        assertThat(failure(spare + "pinenv=OTHER", base, Optional.empty())).contains(right);
        assertThat(failure(spare + "pinenvironmentvariable=UNSET", base, Optional.empty()))
                .contains("UNSET is not set");
        assertThat(failure(spare + "pinfile=" + token.pinFile(), base, Optional.empty()))
                .contains(right);
        assertThat(failure(spare, base, Optional.of(TestToken.PIN))).contains(right);
        assertThat(failure(spare, with(base, "PKCS11_PIN_ENVIRONMENT_AHEAD", "1"), Optional.of(TestToken.PIN)))
                .contains(wrong);
        String uri = "pkcs11:token=spare;object=none?module-path=" + TestToken.LIBRARY;
        assertThat(failure(uri + "&pin-value=" + TestToken.PIN, base, Optional.empty()))
                .contains(right)
                .doesNotContain(TestToken.PIN);
        assertThat(failure(uri + "&pin-source=file://" + token.pinFile(), base, Optional.empty()))
                .contains(right);

        assertThat(failure(spare + "keep=true&pinenv=OTHER", with(base, "PKCS11_KEEP_PRIO", "0"), Optional.empty()))
                .contains(right);
        assertThat(failure(spare, base, Optional.of("another guess"))).contains(wrong);
        assertThat(failure(spare + "keep=true&pinenv=OTHER", base, Optional.empty()))
                .contains(right);
    }

    private static Map<String, String> with(Map<String, String> environment, String name, String value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(name, value);
        return more;
    }

    private String failure(String reference, Map<String, String> environment, Optional<String> given) {
        return org.assertj.core.api.Assertions.catchThrowable(() -> KeyReferences.parse(
                                reference,
                                node.folder,
                                KeyAccess.of(node.home, environment, false).withGiven(given))
                        .privateKey())
                .getMessage();
    }

    @Test
    void faultsNameTheirCause() {
        Map<String, String> pin = Map.of("PKCS11_PIN", TestToken.PIN);
        Map.of(
                        "pkcs11:library=" + TestToken.LIBRARY + "&objectlabel=x",
                        "several tokens fit",
                        "pkcs11:library=" + TestToken.LIBRARY + "&slotnumber=99",
                        "'test token' (slot",
                        "pkcs11:library=./missing.so",
                        "missing.so cannot be loaded",
                        "pkcs11:token=x",
                        "names no library",
                        "pkcs11:tokn=x",
                        "Did you mean 'token'",
                        "pkcs11:id=%f",
                        "two hexadecimal digits",
                        SPECIFICATION + "keep=maybe",
                        "true or false",
                        SPECIFICATION + "objectlabel=a&objectlabel=b",
                        "twice")
                .forEach((reference, cause) ->
                        assertThat(failure(reference, pin, Optional.empty())).contains(cause));
        node.environment.clear();
        assertThat(node.reference(SPECIFICATION + "objectlabel=their.cert").trusted())
                .hasSize(1);
        assertThatThrownBy(() -> node.reference(SPECIFICATION + "objectlabel=their.cert&dologin=true")
                        .trusted())
                .hasMessageContaining("needs a PIN");
    }
}

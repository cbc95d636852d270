package io.gatehouse.launcher.keybox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.AlternativeNames;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.CertificateAuthority;
import io.gatehouse.keybox.store.ImportOptions;
import io.gatehouse.keybox.store.KeyCommands;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.KeyboxEntry;
import io.gatehouse.keybox.store.NewKeyOptions;
import io.gatehouse.keybox.store.Operator;
import io.gatehouse.keybox.store.SlotLabel;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import jakarta.json.Json;
import jakarta.json.JsonObject;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands, their options and their refusals. */
@Tag("long")
class KeyboxCommandTest {
    private Node node;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        node = new Node(folder);
    }

    private CertificateRequest request(String slotAndLabel) {
        return CertificateRequest.read(KeyFile.read(node.file(slotAndLabel + "_request.pem")), "request");
    }

    private static JsonObject json(String text) {
        return Json.createReader(new StringReader(text)).readObject();
    }

    private static long daysTo(Instant end) {
        return Duration.between(Instant.now(), end).plusHours(1).toDays();
    }

    @Test
    void aKeyIsInactiveUntilItsOwnCertificateComesWithTheRightPassphrase() throws IOException {
        node.run("certreq -keyalg EC -cn localhost");
        Path superseded =
                Files.copy(node.sign(node.file("default/node_request.pem"), ""), node.folder.resolve("superseded.pem"));
        assertThatThrownBy(() -> node.reference("keybox:default/node").credential())
                .hasMessageContaining("has no key");
        assertThat(node.refuses("certreq -cn localhost")).contains("-replace");
        node.run("certreq -replace");
        assertThat(node.refuses("import -file " + superseded)).contains("is for another key");
        Path signed = node.sign(node.file("default/node_request.pem"), "");
        assertThat(node.refuses("import -label other -file " + signed)).contains("belongs to the key of default/node");
        assertThat(node.refuses("import -file ~default/node_request.pem")).contains("holds no certificate");
        assertThat(node.typing("n\n", "import -file " + signed).output()).contains("nothing was changed");
        node.environment.put("PASSPHRASE", "another");
        assertThat(node.refuses("import -file " + signed)).contains("passphrase is wrong");
        assertThat(node.refuses("certreq -label second -cn second")).contains("passphrase is wrong");
        node.environment.put("PASSPHRASE", Node.PASSPHRASE);
        node.run("import -file " + signed);
        PublicKey key =
                node.reference("keybox:default/node").credential().certificate().getPublicKey();

        assertThat(node.refuses("certreq")).contains("-renew", "-rekey");
        node.run("certreq -renew");
        assertThat(node.run("import -file " + signed)).contains("has all of this already");
        assertThat(request("default/node").key()).isEqualTo(key);
        node.run("import -file " + node.sign(node.file("default/node_request.pem"), "-days 5"));
        assertThat(daysTo(Certificates.end(
                        node.reference("keybox:default/node").credential().certificate())))
                .isEqualTo(5);
    }

    @Test
    void everyAttributeOfKeyboxConfTakesEffect() throws IOException {
        node.configure("""
                \uFEFF# saved on Windows
                Formats = pem, jks
                DefaultSlot = s
                DefaultLabel = l
                DefaultTrustAccess = 0640
                DefaultSlotAccess = 0750
                ExpiryPeriod = 45
                DefaultDays = 40
                DefaultKeySize = 1024
                DefaultCountry = de
                DefaultState = Bayern
                DefaultLocality = München # a comment
                DefaultUnit0 = a
                DefaultUnit1 = b
                DefaultCn = host.firm.example
                DefaultCaDays = 99
                DefaultCrlDays = 7
                ZmsBaseUrl = https://zms.example
                """.replace("\n", "\r\n"));
        assertThat(node.run("certreq")).contains("1024 bit RSA key is weak", "ZmsBaseUrl has no effect");
        node.run("sign -file ~s/l_request.pem -out @signed.pem");
        node.run("import -file @signed.pem");
        node.run("gencrl");

        assertThat(Subjects.textOf(node.certificate("s/l")))
                .isEqualTo("/C=de/ST=Bayern/L=München/O=firm/OU=a/OU=b/CN=host.firm.example");
        assertThat(Stream.of(node.certificate("s/l"), node.certificate("NevisBoxCA/ca"))
                        .map(each -> daysTo(Certificates.end(each))))
                .containsExactly(40L, 99L);
        assertThat(KeyFiles.revocationLists(node.file("NevisBoxCA/ca_crl.pem"))
                        .get(0)
                        .getNextUpdate())
                .isCloseTo(Instant.now().plus(Duration.ofDays(7)), 3_600_000);
        assertThat(List.of(node.mode("s"), node.mode("s/truststore.jks"))).containsExactly("rwxr-x---", "rw-r-----");
        assertThat(node.file("s/l_keystore.p12")).doesNotExist();
        assertThat(node.attempt("check").output()).contains("1 expiring within 45 days");

        Files.writeString(node.file("keybox.conf"), "DefaultOrg =\u00A0Acme\nDefaultKeySize\u00A0= 1024\n");
        assertThat(node.run("certreq -cn x")).contains("/C=ch/O=Acme/CN=x");
        Files.writeString(node.file("keybox.conf"), "\nDefaultDay = 3\n");
        assertThat(node.refuses("list")).contains("keybox.conf:2", "Did you mean 'DefaultDays'");
        assertThat(node.run("config")).contains("keybox.conf");
    }

    @Test
    void subjectsNamesAndTypesAreAsOrdered() throws CertificateException {
        node.run(
                "certreq -keyalg EC -keysize 384 -label a -subject 'CN=bücher.example/emailAddress=a@example.org, O=\\#1\\, Inc.,DC=org,C=ch'");
        node.run(
                "certreq -keyalg EC -label b -subject '/C=ch/DC=org/O=#1, Inc./CN=bücher.example/emailAddress=a@example.org' -san *.example.org,::1 -san URI:spiffe://a/b");
        assertThat(Subjects.text(request("default/a").subject()))
                .isEqualTo(Subjects.text(request("default/b").subject()))
                .isEqualTo("/C=ch/DC=org/O=#1, Inc./CN=bücher.example/emailAddress=a@example.org");
        assertThat(KeyParameters.of(request("default/a").key())).contains(new KeyParameters(KeyType.EC, 384));
        assertThat(request("default/a").alternativeNames())
                .map(AlternativeNames::text)
                .containsExactly("DNS:xn--bcher-kva.example", "email:a@example.org");
        assertThat(request("default/b").alternativeNames())
                .map(AlternativeNames::text)
                .containsExactly("DNS:*.example.org", "IP:0:0:0:0:0:0:0:1", "URI:spiffe://a/b");
        for (CertificateType type : List.of(CertificateType.USER, CertificateType.ENC, CertificateType.SIGN)) {
            assertThat(CertificateType.of(
                            KeyFiles.certificates(node.sign(node.file("default/a_request.pem"), "-certtype " + type))
                                    .get(0)))
                    .isEqualTo(type);
        }
        node.typing("i\nfr\n\n\n.\n\n\ntyped\n", "certreq -keyalg EC -label c -cn first -certtype user");
        assertThat(node.shell("openssl req -in $BOX/default/c_request.pem -noout -text"))
                .contains("C = fr, CN = typed", "E-mail Protection");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            certreq -slot ../outside               | cannot be the name of a slot
            certreq -label /etc/x                  | cannot be the name of a label
            list -slot ..                          | cannot be the name of a slot
            cacreate -ca a/b                       | cannot be the name of a slot
            clone -newslot keybox.conf             | cannot be the name of a slot
            inst remove ..                         | cannot be the name of an instance
            certreq -subject STRET=x               | Did you mean 'STREET'
            certreq -subject 'CN=a,C=Switzerland'  | C has two letters
            certreq -subject nonsense              | is not a subject
            certreq -cn x -san 'a b'               | is not a host name
            certreq -cn x -keysize 512             | from 1024 to 8192
            certreq -cn x -days 0                  | from 1 to 99999
            certreq -renew                         | no active key
            certreq -colour red                    | Unknown options
            import -file @missing                  | does not exist
            delete -slot nowhere                   | There is no keybox
            gencrl                                 | There is no keybox
            cetreq                                 | Did you mean 'certreq'
            downloadCDP                            | protocol is not public
            uploadCSR -slot public                 | protocol is not public
            """)
    void badInputIsRefusedWithItsCause(String command, String cause) {
        assertThat(node.refuses(command)).contains(cause);
    }

    @Test
    void checkSuitsMonitoringAndRenewExpiringMakesRequests() {
        assertThat(node.attempt("check").exitCode()).isEqualTo(3);
        node.run("selfcert -keyalg EC -subject 'CN=a \\\"quoted\\\" name' -days 20");
        assertThat(node.run("check -expiry 19")).startsWith("OK");
        Programs.Result soon = node.attempt("check --json");
        assertThat(soon.exitCode()).isOne();
        assertThat(json(soon.output()).getString("status")).isEqualTo("warning");
        JsonObject own = json(node.run("list --json")).getJsonArray("entries").getJsonObject(0);
        assertThat(List.of(own.getString("kind"), own.getString("subject"), own.getInt("daysLeft")))
                .isEqualTo(List.of("own", "/CN=a \"quoted\" name", 19));
        assertThat(node.attempt("check -expiry soon").exitCode()).isEqualTo(3);

        node.typing("n\n", "renewExpiring");
        assertThat(node.file("default/node_request.pem")).doesNotExist();
        node.run("renewExpiring -expiry 30");
        assertThat(request("default/node").key())
                .isNotEqualTo(node.certificate("default/node").getPublicKey());
        assertThat(node.run("renewExpiring")).contains("has a request already");

        Clock past = Clock.offset(Clock.systemUTC(), Duration.ofDays(-800));
        new KeyCommands(new Keybox("default", KeyAccess.of(node.home, node.environment, false), Operator.ABSENT, past))
                .selfCertify(new SlotLabel("default", "node"), NewKeyOptions.of(NewKeyOptions.Flag.REPLACE));
        assertThat(node.attempt("check").exitCode()).isEqualTo(2);
    }

    @Test
    void labelsAreClonedRenamedAndDeletedWithWhatTheyTrust() {
        node.certified("some", "node", "");
        Credential original = node.reference("keybox:some/node").credential();
        node.run("clone -slot some -label node -newslot other -newlabel web");
        assertThat(node.refuses("clone -slot some -newslot other -newlabel web"))
                .contains("exists");
        assertThat(node.refuses("import -file @signed.pem")).contains("Both", "Choose with -slot");
        assertThat(node.typing("www\n", "rename -slot other -label web").exitCode())
                .isZero();
        assertThat(node.reference("other/www_keystore.jks?alias=www").credential())
                .isEqualTo(original);
        assertThat(node.reference("other/www_truststore.p12").trusted())
                .containsExactly(original.chain().get(1));
        assertThat(node.file("other")).isDirectoryNotContaining("glob:**/web*");

        node.run("import -trust -slot other -label peer -file ~some/node_certificate.pem");
        assertThat(node.reference("other/peer_truststore.pem").trusted()).containsExactly(original.certificate());
        assertThat(node.reference("keybox:other/www").trusted())
                .containsExactly(original.chain().get(1));
        assertThat(List.of("keybox:other/www", "other/www_keystore.pem", "other/www_keystore.jks"))
                .allSatisfy(written ->
                        assertThat(node.reference(written).signers()).containsExactly(original.certificate()));
        assertThat(node.typing("", "delete -slot other -label peer").output()).contains("Not confirmed");
        node.run("delete -slot other -label peer");
        assertThat(node.reference("other/truststore.jks").trusted())
                .containsExactly(original.chain().get(1));
        node.run("delete -slot other -label www");
        node.run("delete -slot other -label www1");
        assertThat(node.file("other")).doesNotExist();
        assertThat(node.run("list")).contains("some", "a CA").doesNotContain("other");
    }

    @Test
    void instancesAreApartAndHelpKnowsEveryOption() {
        node.run("inst create second");
        node.run("second selfcert -keyalg EC -cn x");
        assertThat(node.run("list -all")).isEmpty();
        assertThat(node.reference("keybox:second/default/node").chain()).hasSize(1);
        assertThat(node.run("inst")).isEqualToIgnoringNewLines("second");
        node.run("inst remove second");
        assertThat(node.files()).isEmpty();
        assertThat(node.typing("", "help certreq").output()).contains("-rekey").doesNotContain("-nopass");
        assertThat(node.typing("", "help all").output()).contains("-rekey", "-nopass", "handover");
    }

    @Test
    void ofCommandsAtOnceOneTakesTheLabelAndTheSlotKeepsOnePassphrase() {
        node.environment.clear();
        List<Programs.Result> results =
                Parallel.run(4, i -> node.attempt("selfcert -genpw -keyalg EC -cn x -label l" + i % 2));
        assertThat(results).map(Programs.Result::exitCode).containsExactlyInAnyOrder(0, 0, 1, 1);
        assertThat(node.file("default/l0_keypass")).hasSameBinaryContentAs(node.file("default/l1_keypass"));
        assertThat(node.reference("keybox:default").trusted())
                .contains(node.reference("default/l1_keystore.p12").credential().certificate())
                .hasSize(2);
    }

    @Test
    void aProgramCanRequestImportAndListWithoutAPassphrase() throws IOException {
        Keybox box = Keybox.open(node.home, Keybox.DEFAULT_INSTANCE);
        String request = box.certreq(
                "public", "www", "CN=www.example.org", List.of(), Optional.of(KeyType.EC), Set.of(), Optional.empty());
        assertThat(box.pendingRequest("public", "www")).isEqualTo(request);
        byte[] signed = Files.readAllBytes(node.sign(Files.writeString(node.folder.resolve("request"), request), ""));
        ImportOptions order = new ImportOptions(
                "the file", Optional.empty(), Optional.empty(), Optional.empty(), false, false, false);
        assertThat(box.importFile(signed, order, Optional.empty()))
                .map(entry -> entry.kind() + " " + entry.label())
                .containsExactly("OWN www", "TRUSTED www1");
        assertThat(box.list()).map(KeyboxEntry::kind).contains(KeyboxEntry.Kind.AUTHORITY);
    }

    @Test
    void aCertificateThatIsNotValidYetDisplacesAValidOneOnlyOnRequest() throws IOException {
        node.certified("default", "node", "");
        node.run("certreq -renew");
        Clock tomorrow = Clock.offset(Clock.systemUTC(), Duration.ofDays(1));
        Keybox box = new Keybox("default", KeyAccess.of(node.home, node.environment, false), Operator.ABSENT, tomorrow);
        List<X509Certificate> early = new CertificateAuthority(box, CertificateAuthority.USUAL_NAME)
                .sign(request("default/node"), CertificateType.NODE, Optional.empty());
        Files.writeString(node.folder.resolve("early.pem"), Pem.write(early));

        assertThat(node.refuses("import -file @early.pem")).contains("has one that is valid now");
        assertThat(node.run("import -replace -file @early.pem")).contains("not valid at present");
        assertThat(node.certificate("default/node")).isEqualTo(early.get(0));
    }

    @Test
    void aCertificateThatIsNestedWithoutEndIsRefused() throws IOException {
        byte[] nested = HexFormat.of().parseHex("3080".repeat(100_000));
        Files.writeString(
                node.folder.resolve("nested"),
                PemBlock.of("CERTIFICATE", nested).text());

        assertThat(node.refuses("import -file @nested")).contains("no readable certificate");
    }
}

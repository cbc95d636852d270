package io.gatehouse.launcher.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.pki.Subjects;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** OpenSSL and keytool read what the keybox writes, and the other way round. */
@Tag("long")
class OtherToolsTest {
    private static final String NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

    private Node node;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        node = new Node(folder);
    }

    @Test
    void everyFileOpensAndOnlyPublicOnesAreReadableForOthers() throws IOException {
        node.certified("default", "node", "-genpw");
        node.environment.put(
                "PASSPHRASE", node.shell("$BOX/default/node_keypass").strip());
        node.run("certreq -rekey");
        node.run("genkey -label random -keyalg EC -randsize 55");
        node.run("exportkey -file @plain.pem");
        node.run("exportkey -file @plain.der -format der");

        String seen = node.shell("""
                cd $BOX/default; pass=env:PASSPHRASE
                for file in * truststore/*; do
                  case $file in
                    *_request.pem) openssl req -in $file -verify -noout ;;
                    *key.pem | *_keystore.pem) openssl pkey -in $file -passin $pass -noout ;;
                    *key.der | *key.pkcs8) openssl pkcs8 -inform DER -in $file -passin $pass >/dev/null ;;
                    *_keystore.p12) openssl pkcs12 -in $file -passin $pass -info -noout ;;
                    *.p12) openssl pkcs12 -in $file -passin pass:changeit -nokeys | grep -q BEGIN ;;
                    *.pem) openssl x509 -in $file -noout ;;
                    *.der) openssl x509 -inform DER -in $file -noout ;;
                    *.jks | *_keypass | *_key.bin | truststore) ;;
                    *) echo "unknown: $file"; false ;;
                  esac
                done
                openssl verify -x509_strict -purpose sslserver -verify_hostname localhost -CAfile truststore.pem node_keystore.pem
                openssl asn1parse -in node_key.pem
                sed -n '/BEGIN NEVIS/,/END/p' random_key.pem | grep -v ^- | openssl enc -d -a -aes-256-cbc -pbkdf2 -iter 100000 -pass $pass | cmp - random_key.bin
                for file in node_keystore.jks node_keystore.p12; do $KEYTOOL -certreq -alias node -keystore $file -storepass:env PASSPHRASE & done
                for file in truststore.jks node_truststore.p12; do $KEYTOOL -list -keystore $file -storepass changeit & done; wait
                cd - >/dev/null; openssl pkey -in plain.pem -pubout > public; openssl pkey -inform DER -in plain.der -pubout | cmp - public
                openssl x509 -in $BOX/default/node_certificate.pem -pubkey -noout | cmp - public""");

        assertThat(seen)
                .contains(
                        ":aes-256-cbc",
                        "Shrouded Keybag: PBES2, PBKDF2, AES-256-CBC",
                        "Keystore type: JKS",
                        "Keystore type: PKCS12")
                .doesNotContain("DES", "keytool error");
        assertThat(Pattern.compile("BEGIN NEW CERTIFICATE REQUEST|trustedCertEntry")
                        .matcher(seen)
                        .results())
                .hasSize(4);
        assertThat(node.file("default/random_key.bin")).hasSize(55);
        for (Path file : node.files().keySet()) {
            String name = file.getFileName().toString();
            assertThat(node.mode(file.toString()))
                    .as(name)
                    .isEqualTo(
                            name.endsWith("keypass") ? "rwx------" : name.contains("key") ? "rw-------" : "rw-r--r--");
        }
        assertThat(node.mode(node.folder + "/plain.pem")).isEqualTo("r--------");
    }

    @Test
    void opensslRefusesWhatASubordinateCaHasRevoked() throws IOException {
        node.run("cacreate -ca Root -keyalg EC");
        node.run("cacreate -ca Staff -parent Root -keyalg EC -subject 'CN=Zürich CA,O=company' -days 100");
        node.shell(
                "for name in good bad; do openssl req " + NEW_KEY
                        + " -keyout $name.key -subj /CN=$name -addext basicConstraints=CA:TRUE -outform DER -out $name.csr; done");
        node.run("sign -ca Staff -certtype user -file @good.csr -out @good.pem");
        Files.writeString(node.folder.resolve("bad.pem"), node.run("sign -ca Staff -certtype user -file @bad.csr"));
        assertThat(node.refuses("revoke -ca Root -file @bad.pem")).contains("was not issued by");
        assertThat(node.refuses("sign -ca Stuff -file @bad.csr")).contains("Did you mean 'Staff'");
        node.run("revoke -ca Staff -file @bad.pem");
        node.run("revoke -ca Staff -serial "
                + KeyFiles.certificates(node.folder.resolve("bad.pem"))
                        .get(0)
                        .getSerialNumber()
                        .toString(16));
        node.run("gencrl -ca Staff");
        node.run("gencrl -ca Staff -days 3");

        assertThat(node.shell("""
                verify() { openssl verify -purpose sslclient -crl_check -CRLfile $BOX/Staff/ca_crl.pem -CAfile $BOX/Root/ca_certificate.pem -untrusted $1 $1; }
                verify good.pem; verify bad.pem || true
                openssl crl -inform DER -in $BOX/Staff/ca_crl.der -noout -crlnumber""")).contains("good.pem: OK", "certificate revoked", "crlNumber=0x02");
        X509Certificate good =
                KeyFiles.certificates(node.folder.resolve("good.pem")).get(0);
        assertThat(good.getBasicConstraints()).isNegative();
        assertThat(Certificates.end(good)).isEqualTo(Certificates.end(node.certificate("Staff/ca")));
        assertThat(Files.readString(node.file("Staff/ca_crl.ldif")).replace("\n ", ""))
                .contains(
                        "dn:: " + Base64.getEncoder().encodeToString("CN=Zürich CA,O=company".getBytes(UTF_8)),
                        "certificateRevocationList;binary:: "
                                + Base64.getEncoder()
                                        .encodeToString(Files.readAllBytes(node.file("Staff/ca_crl.der"))));
    }

    @Test
    void theirKeysAreImportedWithOldAndNewProtections() {
        node.environment.put("IMPORT_PASSPHRASE", "theirs");
        node.shell("""
                openssl req -x509 %s -keyout key -out cert -subj /CN=theirs; pass=pass:theirs
                openssl pkcs12 -export -inkey key -in cert -passout $pass -out modern
                $KEYTOOL -importkeystore -srckeystore modern -srcstorepass theirs -destkeystore jks -deststoretype JKS -deststorepass theirs &
                $KEYTOOL -genkeypair -keyalg EC -dname CN=keytool -keystore keytool -storepass theirs &
                (cat modern; echo) > padded; head -c 300 modern > cut
                openssl req -x509 -newkey ed25519 -nodes -keyout - -subj /CN=edwards > edwards
                openssl pkcs12 -export -legacy -inkey key -in cert -passout $pass -out legacy
                openssl pkcs12 -export -inkey key -in cert -passout pass: -out open
                openssl pkcs12 -export -inkey key -in cert -passout pass:"$(printf 'gr\\303\\274ezi')" -out umlaut
                openssl pkcs12 -export -nokeys -in cert -passout $pass -out keyless
                openssl ec -in key -des3 -passout $pass | cat cert - > traditional
                openssl pkcs8 -topk8 -in key -v1 PBE-SHA1-3DES -passout $pass | cat - cert > pkcs8
                openssl rand 20 > random; openssl ec -in key -des3 -passout $pass > attached
                (echo -----BEGIN NEVISKEYBOX KEY ATTACHEMENT-----; openssl enc -aes256 -md md5 -a -pass $pass -in random; echo -----END NEVISKEYBOX KEY ATTACHEMENT-----) >> attached
                wait""".formatted(NEW_KEY));
        X509Certificate theirs =
                KeyFiles.certificates(node.folder.resolve("cert")).get(0);

        for (String name : List.of("modern", "legacy", "jks", "traditional", "pkcs8", "attached")) {
            node.run("import -file @" + name + " -slot " + name);
            assertThat(Credential.certifies(
                            KeyFiles.privateKey(node.file(name + "/node_key.pem"), Optional.of("theirs"))))
                    .as(name)
                    .accepts(theirs);
        }
        assertThat(node.file("attached/node_key.bin")).hasSameBinaryContentAs(node.folder.resolve("random"));
        assertThat(node.run("import -file @padded -slot modern")).contains("has all of this already");
        assertThat(node.refuses("import -file @cut")).contains("cut short");
        assertThat(node.run("import -file @edwards -slot edwards")).contains("own certificate");
        assertThat(node.run("import -file @keyless -slot peers")).contains("trusted certificate");
        assertThat(node.refuses("import -file @keytool -slot modern")).contains("has another key");
        // The slot has taken over the passphrase of its first key.
        node.environment.put("PASSPHRASE", "theirs");
        assertThat(node.run("import -file @keytool -slot modern -replace -alias mykey"))
                .contains("/CN=keytool");
        assertThat(node.refuses("import -file @umlaut -slot other")).contains("passphrase is wrong");
        node.environment.put("IMPORT_PASSPHRASE", "grüezi");
        for (String name : List.of("umlaut", "open")) {
            node.run("import -file @" + name + " -slot " + name);
            assertThat(node.reference("keybox:" + name + "/node").credential().certificate())
                    .isEqualTo(theirs);
        }
    }

    @Test
    void whatACaSendsFindsItsLabelInAnyForm() throws IOException {
        node.configure("Formats = pem\n");
        node.run("certreq -keyalg EC -slot public -label www -subject CN=www.example.org");
        node.shell("""
                openssl req -x509 %1$s -keyout root.key -out root -subj /CN=Root
                openssl req -x509 %1$s -keyout middle.key -out middle -subj /CN=Middle -CA root -CAkey root.key
                for serial in 1 2 3 4 5 6; do openssl x509 -req -in $BOX/public/www_request.pem -CA middle -CAkey middle.key -set_serial $serial -out leaf$serial; done
                openssl x509 -in leaf1 -outform DER -out form1
                (printf '\\357\\273\\277Dear customer,\\n'; cat root; openssl x509 -in leaf2 -text; cat middle; echo Regards) | sed 's/$/\\r/' > form2
                openssl crl2pkcs7 -nocrl -certfile root -certfile leaf3 -certfile middle -out form3
                openssl crl2pkcs7 -nocrl -certfile leaf4 -certfile middle -outform DER -out form4
                grep -v ^- leaf5 > form5
                iconv -t UTF-16 leaf6 > form6
                cat middle root > chain; head -n 5 root | cat leaf1 - > cut""".formatted(NEW_KEY));
        assertThat(node.refuses("import -file @cut")).contains("cut short");
        node.run("import -file @form1");
        node.run("import -file @chain -slot public -label www");

        for (int form = 1; form <= 6; form++) {
            node.run("import -file @form" + form);
            List<X509Certificate> chain = KeyFiles.certificates(node.file("public/www_keystore.pem"));
            assertThat(chain).map(Subjects::textOf).containsExactly("/CN=www.example.org", "/CN=Middle", "/CN=Root");
            assertThat(chain.get(0).getSerialNumber()).isEqualTo(form);
        }
        assertThat(node.reference("keybox:public").trusted()).hasSize(2);
        assertThat(node.file("public")).isDirectoryNotContaining("glob:**.{jks,p12,der,pkcs8}");
    }
}

package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeysTest {
    @TempDir
    Path folder;

    @Test
    void aSealedValueOpensOnlyUnchangedInItsPlaceAndWithItsKey() {
        SealingKey key = new SealingKey(Secrets.randomBytes(32));
        byte[] sealed = key.seal("secret".getBytes(UTF_8), "here");
        assertThat(key.open(sealed, "here").orElseThrow()).asString(UTF_8).isEqualTo("secret");
        assertThat(key.open(sealed, "there")).isEmpty();
        assertThat(new SealingKey(Secrets.randomBytes(32)).open(sealed, "here")).isEmpty();
        for (int at = 0; at < sealed.length; at++) {
            byte[] altered = sealed.clone();
            altered[at] = (byte) (altered[at] ^ 1);
            assertThat(key.open(altered, "here")).isEmpty();
            assertThat(key.open(Arrays.copyOf(sealed, at), "here")).isEmpty();
        }
    }

    @Test
    void processesThatStartTogetherAgreeOnOneMasterKey() throws IOException {
        MasterKey key = new MasterKey(Optional.empty(), folder.resolve("home"));
        assertThat(key.find()).isEmpty();
        Set<String> hashes =
                Set.copyOf(Parallel.run(6, i -> Secrets.text(key.findOrCreate().hash("x"))));
        String given = Files.readString(folder.resolve("home/master.key")).replace("\n", "\r\n");
        assertThat(hashes)
                .containsExactly(Secrets.text(
                        new MasterKey(Optional.of(given), folder).findOrCreate().hash("x")));
        assertThatThrownBy(() -> new MasterKey(Optional.of("hunter2"), folder).find())
                .hasMessageContaining("too short")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void pemIsReadAsPeopleSaveIt() throws Exception {
        TestIdentity authority = TestIdentity.authority("authority", "RSA");
        TestIdentity leaf = authority.issue("leaf");
        String text = "Subject: ü\n" + authority.certificatePem() + leaf.keyPem() + leaf.certificatePem();
        for (byte[] saved : List.of(
                text.getBytes(UTF_8),
                ("\uFEFF" + text.replace("\n", " \r\n  ")).getBytes(UTF_8),
                text.getBytes(StandardCharsets.UTF_16))) {
            Path file = Files.write(folder.resolve("all.pem"), saved);
            assertThat(Credential.of(KeyFiles.privateKey(file), KeyFiles.certificates(file))
                            .chain())
                    .isEqualTo(leaf.chain());
        }
        assertThat(KeyFiles.certificates(Files.write(
                        folder.resolve("leaf.der"), leaf.certificate().getEncoded())))
                .containsExactly(leaf.certificate());
        assertThatThrownBy(() -> Credential.of(authority.key(), List.of(leaf.certificate())))
                .hasMessageContaining("does not belong");
    }

    @Test
    void anEncryptedKeyNeedsItsPassphrase() throws Exception {
        TestIdentity identity = TestIdentity.authority("signer", "RSA");
        Path plain = Files.writeString(folder.resolve("plain.pem"), identity.keyPem());
        Path locked = folder.resolve("locked.pem");
        Programs.run(
                "openssl",
                "pkcs8",
                "-topk8",
                "-in",
                plain.toString(),
                "-out",
                locked.toString(),
                "-passout",
                "pass:phrase");
        assertThat(KeyFiles.privateKey(locked, Optional.of("phrase"))).isEqualTo(identity.key());
        assertThatThrownBy(() -> KeyFiles.privateKey(locked, Optional.of("other")))
                .hasMessageContaining("passphrase is wrong");
        assertThatThrownBy(() -> KeyFiles.privateKey(locked)).hasMessageContaining("none is given");
    }
}

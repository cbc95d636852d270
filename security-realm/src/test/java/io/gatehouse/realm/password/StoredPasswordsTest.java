package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.Parallel;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredPasswordsTest {

    /** Made with Python's hashlib, from the password "pässword". */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "8E1843033A0F6EE52E2F618AA8EBBEF4",
                "jhhDAzoPbuUuL2GKqOu+9A==",
                "I7dElEdfX4dJgLdnbVEeI9iG2mQ=",
                "3478267b5612791b40988906b3a7897eb6ab501e04b95ed32f99d0afdf669d9c",
                "PBKDF2WithHmacSHA256:1000:c2l4dGVlbiBieXRlIHNsdA==:Ump/8dM6u0/IJHpYbwqGM2ZCJyvR2Fh3+ysi0epCNog=",
                "pbkdf2_sha256$1000$pepper$DQrOyWNe2x7Qs57e+yBDZnooOmU1MvrfOmRHKR9K2B0=",
                "$pbkdf2-sha256$1000$c2l4dGVlbiBieXRlIHNsdA$Ump/8dM6u0/IJHpYbwqGM2ZCJyvR2Fh3.ysi0epCNog"
            })
    void otherSystemsHashesAreVerified(String stored) {
        assertThat(StoredPasswords.ANY.matches("pässword", stored)).isTrue();
        assertThat(StoredPasswords.ANY.matches("password", stored)).isFalse();
        assertThat(StoredPasswords.ANY.matches(stored, stored)).isFalse();
    }

    @Test
    void bcryptAndArgon2idAreVerified() {
        for (String stored : List.of(
                OpenBSDBCrypt.generate("2y", "pässword".getBytes(UTF_8), new byte[16], 4),
                Argon2id.hash("pa\u0308ssword"))) {
            assertThat(StoredPasswords.ANY.matches("pässword", stored)).isTrue();
            assertThat(StoredPasswords.ANY.matches("other", stored)).isFalse();
        }
        assertThat(Argon2id.hash("same")).isNotEqualTo(Argon2id.hash("same"));
    }

    @Test
    void digestsCountOnlyWhereAllowedAndPlainTextNever() {
        String md5 = "5ebe2294ecd0e0f08eab7690d2a6ee69";
        assertThat(new StoredPasswords(List.of("MD5"), List.of("hex")).matches("secret", md5))
                .isTrue();
        assertThat(new StoredPasswords(List.of("MD5"), List.of("base64")).matches("secret", md5))
                .isFalse();
        assertThat(new StoredPasswords(List.of("SHA-1"), List.of("hex")).matches("secret", md5))
                .isFalse();
        assertThat(Stream.of("secret", "", "$argon2id$v=19$m=9999999,t=1,p=1$" + "A".repeat(22) + "$" + "A".repeat(43)))
                .noneMatch(stored -> StoredPasswords.ANY.matches("secret", stored));
    }

    @Test
    void noMoreHashesRunAtOnceThanThereAreProcessors() {
        AtomicInteger running = new AtomicInteger();
        List<Integer> seen = Parallel.run(
                8,
                i -> HashingGate.pass(() -> {
                    int now = running.incrementAndGet();
                    Argon2id.hash("work");
                    running.decrementAndGet();
                    return now;
                }));
        assertThat(seen).allMatch(count -> count <= Runtime.getRuntime().availableProcessors());
    }
}

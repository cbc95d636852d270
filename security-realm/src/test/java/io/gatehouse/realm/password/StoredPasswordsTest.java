package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.realm.password.StoredPasswords.Absent;
import io.gatehouse.realm.password.StoredPasswords.TooCostly;
import io.gatehouse.realm.password.StoredPasswords.Unknown;
import io.gatehouse.realm.password.StoredPasswords.Usable;
import io.gatehouse.testing.Parallel;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredPasswordsTest {

    private static final String SALT_AND_HASH = "$" + "A".repeat(22) + "$" + "A".repeat(43);

    private static boolean matches(String password, String stored) {
        return StoredPasswords.ANY.read(stored) instanceof Usable usable
                && usable.hash().matches(password);
    }

    /** Made with hashlib, Django, passlib, argon2-cffi, Werkzeug and Spring Security, from the password "pässword". */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "8E1843033A0F6EE52E2F618AA8EBBEF4",
                "jhhDAzoPbuUuL2GKqOu+9A==",
                "I7dElEdfX4dJgLdnbVEeI9iG2mQ=",
                "3478267b5612791b40988906b3a7897eb6ab501e04b95ed32f99d0afdf669d9c",
                "PBKDF2WithHmacSHA256:1000:c2l4dGVlbiBieXRlIHNsdA==:Ump/8dM6u0/IJHpYbwqGM2ZCJyvR2Fh3+ysi0epCNog=",
                "pbkdf2_sha256$1000$pepper$DQrOyWNe2x7Qs57e+yBDZnooOmU1MvrfOmRHKR9K2B0=",
                "$pbkdf2-sha256$1000$c2l4dGVlbiBieXRlIHNsdA$Ump/8dM6u0/IJHpYbwqGM2ZCJyvR2Fh3.ysi0epCNog",
                "argon2$argon2id$v=19$m=512,t=2,p=8$bnlIMWEzZmlhMTJtQ3czeHJnR1NKZA$EifLVuVfoT8Gvm1dgInCPA",
                "bcrypt$$2b$04$N/t46F8EF2LqHHUH0sMsvut6nhiChdYC9bXr11Sszn2iOMBV6riMC",
                "bcrypt_sha256$$2b$04$xja/IyLGtvbSyJZQ6osHdO.N3d79fVU.kr7zFdMNM5YMzhmz97N2a",
                "pbkdf2_sha1$1000$8vOnbWTY2tpO0Uz1lUKml4$g7TsF3SRfCh7IDhRbVJ1esI9t9c=",
                "argon2$argon2i$v=19$m=256,t=2,p=8$2Vtrzfmf8743JkTIGcOYcw$sPq8AZy8kjkscWj/puTYKQ",
                "$pbkdf2$1000$fg9hTGnN2bt3DuH8H8MYAw$qbkdtoGtCmqqf0NQKDvK0l5jSCg",
                "$pbkdf2-sha512$1000$Ueo9B4BQ6l0LQQhhDOEcIw$H6urX1YeyKLsxuQu1NUuzozw8aoN7uOabWabnD/FtfTCgBTjYMYeUw.gCZSlnaT2Gfr.zfGC8wDAHav6SnuEkA",
                "{PBKDF2}1000$.L.X8j5n7N0bgzDm3Ps/Bw$u3lIkvPoPqbdN4VoY7oHxUhfRPM",
                "{PBKDF2-SHA256}1000$jtFa671XitH6v3eO8V4LoQ$zsFdHcv29eBIhUVlw0yuhJUvZ.94bCVHwa5s45AqXtQ",
                "$bcrypt-sha256$v=2,t=2b,r=4$0Db3n3YaJAoJb9DvxCVcoe$ewgg3WTOqtkYWchtJmsaPyqZF81Xoxi",
                "$bcrypt-sha256$2b,4$qbtc8MJjKYR2wh71KFN88u$HlBG3RHzuemiVZbvSUgO.aDvKmWDTVC",
                "{CRYPT}$2b$04$cUYWWlIXCG6ldfGv8j.eVO3In.47UKyy/kL8qReIyT2JeqOc38Ah2",
                "{bcrypt}$2b$04$cUYWWlIXCG6ldfGv8j.eVO3In.47UKyy/kL8qReIyT2JeqOc38Ah2",
                "$scrypt$ln=6,r=8,p=1$N+ZcqxWC0FrL+d/bm7M25g$BIe/JUkBREYVCf8AC+NQ4bYrbb17B/yMasGDAqJQDpo",
                "{argon2}$argon2id$v=19$m=4096,t=3,p=1$eBBYohNwOQP0e3EE8ewUcw$Pkg1UqngHUNZGhahemyIC9FpOfS3kjMovPmMaz01BmE",
                "{argon2@SpringSecurity_v5_8}$argon2id$v=19$m=16384,t=2,p=1$HEtgrhNdr7vQwfi7LwaU0A$gu9OD3zkj7Mzl+jo+rbH9aXjUSa0KebzCVLF31JO7Qk",
                "{pbkdf2}575cab2ee6f5903ff53ac9eb9c29805c09ec64faac230a6c99303352e5f1470c6f802356074a510e",
                "{pbkdf2@SpringSecurity_v5_8}fc82b1fd20404c43a352917e223658139d6f938c3039836aedca6cbb9fecb8c4f7fd233ef052f79ddd0781ea6066201c",
                "{scrypt}$e0801$YnIIm2Eucl8f604BnWRpOqjIJ68C0fkRe9Z9CeK0TvOZpE7ggYyjGV3oMa0AKIoI1+CcYwXgZBa00M6TPpJH+A==$TzaFW6sZIPj30fsEBfmMDJ9Ysm0tiOZy+xcQq1Ublyg=",
                "{scrypt@SpringSecurity_v5_8}$80402$f9rWf8vtr2YKAXwJETpVPg==$x4eOn626v8wyBWa5Yg82EjkMhOvD7pdRr0gXcLd3dUM=",
                "$argon2d$v=19$m=64,t=2,p=2$c2l4dGVlbiBieXRlIHNsdA$zhVfi3JdhcyHwY27QZTbXQ",
                "$argon2i$v=16$m=64,t=2,p=1$c2l4dGVlbiBieXRlIHNsdA$a/IvuhCIDTLFmDUff1GZbg",
                "pbkdf2:sha256:1000$mmhcmUaBiC4l8tGh$7e4dea8e6c725d9edfb2d35bb51a856bf4a61f7c43babeaab9dea4c86c3334ec",
                "scrypt$64$pepper$8$2$1G5tp2dz82wCl7Nc+L6ODjuu6fZ0FR/ngXBw+2BddWJZuVEtsJ/G69BhFcHQYWN4NWr5DLr80B/+WZ4c2xemEg==",
                "scrypt:64:8:2$pepper$d46e6da76773f36c0297b35cf8be8e0e3baee9f674151fe7817070fb605d756259b9512db09fc6ebd06115c1d0616378356af90cbafcd01ffe599e1cdb17a612"
            })
    void otherSystemsHashesAreVerified(String stored) {
        assertThat(matches("pässword", stored)).isTrue();
        assertThat(matches("password", stored)).isFalse();
        assertThat(matches(stored, stored)).isFalse();
    }

    @Test
    void bcryptAndArgon2idAreVerified() {
        for (String stored : List.of(
                OpenBSDBCrypt.generate("2y", "pässword".getBytes(UTF_8), new byte[16], 4),
                Argon2id.hash("pa\u0308ssword"))) {
            assertThat(matches("pässword", stored)).isTrue();
            assertThat(matches("other", stored)).isFalse();
        }
        assertThat(Argon2id.hash("same")).isNotEqualTo(Argon2id.hash("same"));
    }

    @Test
    void anotherSystemsArgon2OfDecomposedAccentsIsVerified() {
        assertThat(matches(
                        "pa\u0308ssword", "$argon2id$v=19$m=64,t=1,p=1$c2l4dGVlbiBieXRlIHNsdA$YD8gOL/330lAv2PQuShjgA"))
                .isTrue();
    }

    @Test
    void digestsCountOnlyWhereAllowed() {
        String md5 = "5ebe2294ecd0e0f08eab7690d2a6ee69";
        assertThat(new StoredPasswords(List.of("MD5"), List.of("hex")).read(md5))
                .isInstanceOf(Usable.class);
        assertThat(new StoredPasswords(List.of("MD5", "SHA-1"), List.of("base64")).read(md5))
                .isInstanceOf(Unknown.class);
        assertThat(new StoredPasswords(List.of("SHA-1"), List.of("hex")).read(md5))
                .isInstanceOf(Unknown.class);
    }

    @Test
    void plainTextAndDamagedHashesAreUnknown() {
        assertThat(Stream.of(
                                "secret",
                                "{noop}secret",
                                "{noop}$2b$04$" + "A".repeat(53),
                                "$2b$03$" + "A".repeat(53),
                                "$pbkdf2$1000$=$" + "A".repeat(27),
                                "scrypt:63:8:1$salt$" + "a".repeat(64),
                                "$argon2id$v=19$m=64,t=1,p=1" + SALT_AND_HASH + "AA")
                        .map(StoredPasswords.ANY::read))
                .hasOnlyElementsOfType(Unknown.class);
        assertThat(Stream.of("", "*", "!unusable").map(StoredPasswords.ANY::read))
                .hasOnlyElementsOfType(Absent.class);
    }

    @Test
    void costsBeyondTheLimitsAreToldApartFromWrongPasswords() {
        assertThat(Stream.of(
                                "$argon2id$v=19$m=16000000,t=1,p=1" + SALT_AND_HASH,
                                "$argon2id$v=19$m=19456,t=216,p=1" + SALT_AND_HASH,
                                "$2b$17$" + "A".repeat(53),
                                "$pbkdf2-sha256$10000001" + SALT_AND_HASH,
                                "$pbkdf2$5000001" + SALT_AND_HASH,
                                "$scrypt$ln=29,r=8,p=1" + SALT_AND_HASH,
                                "$scrypt$ln=14,r=8,p=129" + SALT_AND_HASH)
                        .map(StoredPasswords.ANY::read))
                .hasOnlyElementsOfType(TooCostly.class);
        assertThat(Stream.of("$2b$16$" + "A".repeat(53), "$pbkdf2-sha256$10000000" + SALT_AND_HASH)
                        .map(StoredPasswords.ANY::read))
                .hasOnlyElementsOfType(Usable.class);
    }

    @Test
    void checksThatTogetherExceedAnEighthOfTheHeapTakeTurns() {
        long tenthKb = Runtime.getRuntime().maxMemory() / 1024 / 10;
        AtomicInteger running = new AtomicInteger();
        assertThat(Parallel.run(4, i -> {
                    try (HashingGate gate = HashingGate.enter()) {
                        return gate.run(tenthKb, () -> {
                            int now = running.incrementAndGet();
                            Argon2id.hash("work");
                            running.decrementAndGet();
                            return now;
                        });
                    }
                }))
                .containsOnly(1);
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

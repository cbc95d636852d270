package io.gatehouse.launcher.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.gatehouse.ejb.identity.StoredPasskeys;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.acme.ListenerCertificates;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.persistence.users.ApiTokens;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.realm.passkey.Passkey;
import io.gatehouse.testing.TestPostgres;
import java.io.BufferedReader;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What schemas 8 and 9 have added, as it was stored under the master key of 0.1. */
@Tag("long")
class StoredCredentialsTest {
    private static final Path RELEASES = Path.of("../arquillian-tests/src/test/resources/releases");

    @Test
    void itAllStillOpens(@TempDir Path folder) throws Exception {
        Properties issued = new Properties();
        issued.load(new StringReader(Files.readString(RELEASES.resolve("schema-9/issued.properties"))));
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"));
                BufferedReader backup = Files.newBufferedReader(RELEASES.resolve("schema-9/backup.sql"))) {
            DatabaseAddress address = ConnectStrings.postgres(postgres.url("postgres"));
            Backup.restore(address, backup, connection -> {});
            try (GatewayDatabase database = GatewayDatabase.open(
                    address,
                    new MasterKey(
                            Optional.of(Files.readString(RELEASES.resolve("0.1/home/master.key"))
                                    .strip()),
                            folder))) {
                assertThat(new ApiTokens(database.pool())
                                .use(issued.getProperty("token"))
                                .orElseThrow()
                                .role())
                        .isEqualTo("auditor");
                assertThat(new PasswordLinks(database.pool()).userOf(issued.getProperty("link")))
                        .contains("carol");
                assertThat(StoredPasskeys.in(database, "").of("carol"))
                        .extracting(Passkey::host, Passkey::counter)
                        .containsExactly(tuple("www.example.org", 7L));
                assertThat(ListenerCertificates.in(database)
                                .credential(ListenerCertificates.entries(database.pool())
                                        .get(0))
                                .orElseThrow()
                                .key()
                                .getAlgorithm())
                        .isEqualTo("EC");
                assertThat(new RefusedUrlStore(database.pool()).accepted())
                        .extracting(entry -> entry.group().path())
                        .containsExactly("/old/help");
            }
        }
    }
}

package io.gatehouse.launcher.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.MasterKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.grants.GrantStore;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.testing.TestPostgres;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What was stored of a provider's login at schema 7, under the master key of 0.1. */
@Tag("long")
class StoredGrantsTest {
    private static final Path RELEASES = Path.of("../arquillian-tests/src/test/resources/releases");

    @Test
    void itStillOpensAndStillNamesItsPerson(@TempDir Path folder) throws Exception {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"));
                BufferedReader backup = Files.newBufferedReader(RELEASES.resolve("schema-7/backup.sql"))) {
            DatabaseAddress address = ConnectStrings.postgres(postgres.url("postgres"));
            Backup.restore(address, backup, connection -> {});
            try (GatewayDatabase database = GatewayDatabase.open(
                    address,
                    new MasterKey(
                            Optional.of(Files.readString(RELEASES.resolve("0.1/home/master.key"))
                                    .strip()),
                            folder))) {
                GrantStore.Row row = new GrantStore(
                                database.pool(), database.keys().dataKey("session-data"))
                        .named("carol")
                        .get(0);
                Grant grant = Grant.decode(row.content());
                assertThat(List.of(grant.sessionId(), grant.idToken(), grant.accessToken(), grant.refreshToken()))
                        .containsExactly("a session", "id", "access", "refresh");
                assertThat(row.userId()).isEqualTo(OutsideIdentity.idOf(grant.issuer(), "a subject"));
            }
        }
    }
}

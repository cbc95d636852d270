package io.gatehouse.persistence.session;

import static io.gatehouse.persistence.session.Databases.POSTGRES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.keybox.MasterKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Sql;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.users.Revocations;
import io.gatehouse.testing.TestPgBouncer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Behind a pooler in transaction mode, which carries no notifications, settings or prepared statements. */
@Tag("long")
class PgBouncerTest extends SqlStoreContract {
    private static final ConnectionPool.Limits LIMITS = new ConnectionPool.Limits(4, Duration.ofSeconds(10));
    private static TestPgBouncer pooler;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        pooler = TestPgBouncer.start(folder, POSTGRES);
    }

    @AfterAll
    static void stop() {
        if (pooler != null) {
            pooler.close();
        }
    }

    @Override
    DatabaseAddress address() {
        return ConnectStrings.postgres(pooler.url("postgres"));
    }

    @Override
    String oneSecond() {
        return "1";
    }

    @Test
    void aRevocationIsPassedOnThoughNobodyAsks() {
        Queue<String> revoked = new ConcurrentLinkedQueue<>();
        POSTGRES.sql("SELECT gatehouse_revoke('before the start')");
        try (ConnectionPool pool = new ConnectionPool(address(), LIMITS);
                Revocations revocations = new Revocations(pool, revoked::add)) {
            long atLogin = revocations.latest();

            POSTGRES.sql("SELECT gatehouse_revoke('dave')");

            await().untilAsserted(() -> assertThat(revoked).containsExactly("dave"));
            assertThat(revocations.isRevoked("dave", atLogin)).isTrue();
        }
    }

    @Test
    void aRevocationIsPassedOnAgainUntilTheSessionsCouldBeEnded() {
        AtomicInteger tries = new AtomicInteger();
        try (ConnectionPool pool = new ConnectionPool(address(), LIMITS);
                Revocations revocations = new Revocations(pool, user -> {
                    if (tries.incrementAndGet() < 3) {
                        throw new StoreUnavailableException("The sessions' database is down.");
                    }
                })) {
            POSTGRES.sql("SELECT gatehouse_revoke('frank')");

            await().until(() -> tries.get() == 3);
            assertThat(revocations.isRevoked("frank", 0)).isTrue();
        }
    }

    @Test
    void aLoginThatFollowsARevocationAtOnceCounts() {
        try (ConnectionPool pool = new ConnectionPool(address(), LIMITS);
                Revocations revocations = new Revocations(pool, user -> {})) {
            long before = revocations.latest();
            POSTGRES.sql("SELECT gatehouse_revoke('erin')");

            assertThat(revocations.latest()).isGreaterThan(before);
        }
    }

    @Test
    void theFeedIsNeverTrustedAndLeavesNoServerConnectionListeningToIt() throws SQLException {
        try (ChangeFeed feed = new ChangeFeed(address(), "busy");
                Connection writer = Databases.postgres().dataSource().getConnection();
                Connection reader = address().dataSource().getConnection()) {
            await().pollInterval(Duration.ofMillis(5))
                    .during(Duration.ofMillis(2500))
                    .until(() -> {
                        ChangeFeed.announce(writer, "busy", List.of("changed"));
                        return !feed.isCurrent();
                    });

            assertThat(new Sql(reader).list("SELECT pg_listening_channels()", row -> row.getString(1)))
                    .doesNotContain("busy");
        }
    }

    @Test
    void timeoutsHoldForASingleStatementAndStayOutOfOtherClientsSessions() throws SQLException {
        try (ConnectionPool pool = new ConnectionPool(address().with("socketTimeout", "1"), LIMITS);
                Connection other = address().dataSource().getConnection()) {
            assertThatThrownBy(() -> Sql.on(pool, sql -> sql.number("SELECT 1 FROM pg_sleep(3)")))
                    .hasMessageContaining("statement timeout");
            Sql.on(pool, sql -> sql.change("INSERT INTO conf VALUES ('pooled', 'written', 'yes')"));

            assertThat(POSTGRES.sql("SELECT value FROM conf WHERE cachename = 'pooled'"))
                    .containsExactly("yes");
            assertThat(new Sql(other).first("SHOW statement_timeout", row -> row.getString(1)))
                    .contains("0");
        }
    }

    @Test
    void migrationsBackupAndRestoreWorkAndLeaveNoSettingBehind(@TempDir Path home) throws SQLException, IOException {
        POSTGRES.sql("CREATE DATABASE original");
        POSTGRES.sql("CREATE DATABASE copy");
        DatabaseAddress original = ConnectStrings.postgres(pooler.url("original"));
        try (GatewayDatabase database = GatewayDatabase.open(original, new MasterKey(Optional.empty(), home))) {
            database.keys().dataKey("to be copied");
        }
        StringWriter backup = new StringWriter();

        Backup.write(original, backup);
        Backup.restore(
                ConnectStrings.postgres(pooler.url("copy")),
                new BufferedReader(new StringReader(backup.toString())),
                connection -> {});

        assertThat(POSTGRES.sqlIn("copy", "SELECT purpose FROM gateway_key")).containsExactly("to be copied");
        try (Connection other = original.dataSource().getConnection()) {
            assertThat(other.getTransactionIsolation()).isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
        }
    }
}

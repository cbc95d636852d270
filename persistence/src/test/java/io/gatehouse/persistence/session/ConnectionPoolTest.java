package io.gatehouse.persistence.session;

import static io.gatehouse.persistence.session.Databases.POSTGRES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Sql;
import io.gatehouse.testing.Parallel;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A PostgreSQL that is slow, full or a standby. */
class ConnectionPoolTest {
    private static final ConnectionPool.Limits LIMITS = new ConnectionPool.Limits(10, Duration.ofSeconds(10));

    private static long run(ConnectionPool pool, String query) {
        return Sql.on(pool, sql -> sql.number(query));
    }

    @Test
    void callersShareTheConnectionsThatAFullServerHasGranted() {
        POSTGRES.sql("CREATE ROLE two_at_most LOGIN CONNECTION LIMIT 2");
        try (ConnectionPool pool = new ConnectionPool(Databases.postgres().with("user", "two_at_most"), LIMITS)) {
            assertThat(Parallel.run(6, i -> run(pool, "SELECT 1 FROM pg_sleep(0.4)")))
                    .containsOnly(1L);
        }
    }

    @Test
    void callersWaitForAFullServerToHaveRoom() throws SQLException {
        POSTGRES.sql("CREATE ROLE one_at_most LOGIN CONNECTION LIMIT 1");
        DatabaseAddress address = Databases.postgres().with("user", "one_at_most");
        Connection otherNode = address.dataSource().getConnection();
        try (ConnectionPool pool = new ConnectionPool(address, LIMITS)) {
            assertThat(Parallel.run(3, i -> {
                        if (i == 0) {
                            Thread.sleep(600);
                            otherNode.close();
                        }
                        return run(pool, "SELECT 1");
                    }))
                    .containsOnly(1L);
        }
    }

    @Test
    void theServerEndsAStatementBeforeTheSocketGivesUp() {
        try (ConnectionPool pool = new ConnectionPool(Databases.postgres().with("socketTimeout", "1"), LIMITS)) {
            assertThatThrownBy(() -> run(pool, "SELECT 1 FROM pg_sleep(3)")).hasMessageContaining("statement timeout");
        }
    }

    @Test
    void connectionsToAServerThatTakesNoWritesAreGivenUp() {
        POSTGRES.sql("CREATE DATABASE failover");
        POSTGRES.sql("ALTER DATABASE failover SET default_transaction_read_only = on");
        DatabaseAddress address = ConnectStrings.postgres(POSTGRES.url("failover"));
        try (ConnectionPool pool = new ConnectionPool(address, LIMITS);
                ChangeFeed feed = new ChangeFeed(address, "changes")) {
            assertThat(run(pool, "SELECT 1")).isOne();
            assertThat(pool.isWritable()).isFalse();
            await("the primary's changes do not come this way")
                    .during(Duration.ofMillis(500))
                    .until(() -> !feed.isCurrent());

            // As when the name leads to the new primary: only new connections can write.
            POSTGRES.sql("ALTER DATABASE failover RESET default_transaction_read_only");

            await().ignoreExceptions().until(() -> Sql.on(pool, sql -> sql.change("CREATE TABLE written ()")) == 0);
            assertThat(pool.isWritable()).isTrue();
            await().until(feed::isCurrent);
        }
    }
}

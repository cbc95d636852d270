package io.gatehouse.persistence.session;

import static org.awaitility.Awaitility.await;

import io.gatehouse.db.Migrations;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.persistence.session.sql.SqlStoreSettings;
import io.gatehouse.testing.Relay;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The databases that the store tests share; they stop with the test run. */
final class Databases {
    static final SealingKey KEY = new SealingKey(Secrets.randomBytes(32));
    static final TestPostgres POSTGRES = startPostgres();

    private Databases() {}

    private static TestPostgres startPostgres() {
        try {
            TestPostgres postgres =
                    new TestPostgres(Files.createTempDirectory(Path.of("target").toAbsolutePath(), "postgres"));
            Migrations.apply(ConnectStrings.postgres(postgres.url("postgres")).dataSource());
            postgres.sql(Files.readString(Path.of("src/test/resources/foreign-tables.sql")));
            return postgres;
        } catch (IOException | SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    static DatabaseAddress postgres() {
        return ConnectStrings.postgres(POSTGRES.url("postgres"));
    }

    static SqlStoreSettings settings(DatabaseAddress address, Map<String, String> tables, String applicationId) {
        return new SqlStoreSettings(
                address,
                new ConnectionPool.Limits(10, Duration.ofSeconds(10)),
                tables,
                applicationId,
                SessionStoreContract.MAX_ANONYMOUS,
                500);
    }

    static SqlSessionStore store(String applicationId, StoreEnvironment environment) {
        return new SqlSessionStore(settings(postgres(), Map.of(), applicationId), KEY, environment);
    }

    static NearCache cached(String applicationId, StoreEnvironment environment) {
        return cached(
                store(applicationId, environment),
                postgres().with("ApplicationName", applicationId),
                1000,
                environment);
    }

    static NearCache cached(
            SessionStore rows, DatabaseAddress feedAddress, int capacity, StoreEnvironment environment) {
        ChangeFeed feed =
                new ChangeFeed(feedAddress, settings(feedAddress, Map.of(), "").channel());
        NearCache cache = new NearCache(rows, feed, capacity, environment);
        await().pollInterval(Duration.ofMillis(10)).until(feed::isCurrent);
        return cache;
    }

    static DatabaseAddress behind(Relay relay, DatabaseAddress server) {
        return new DatabaseAddress(
                server.product(), List.of("127.0.0.1:" + relay.port()), server.database(), server.properties());
    }
}

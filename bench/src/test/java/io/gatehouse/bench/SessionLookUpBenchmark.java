package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.db.Migrations;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.persistence.session.sql.SqlStoreSettings;
import io.gatehouse.testing.TestPostgres;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** The time of a look-up that goes to PostgreSQL, with 1,000,000 stored sessions against 10,000. */
class SessionLookUpBenchmark {
    private static final int FEW = 10_000;
    private static final int MANY = 1_000_000;
    private static final int ROUNDS = Scale.of(15);
    private static final int LOOK_UPS = 5000;
    private static final byte[] LOGIN = "x".repeat(1200).getBytes(UTF_8);

    private final SealingKey key = new SealingKey(Secrets.randomBytes(32));
    private final Random random = new Random(1);

    @Test
    void lookUp(@TempDir Path folder) throws Exception {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"));
                SessionStore few = filled(postgres, FEW);
                SessionStore many = filled(postgres, MANY)) {
            postgres.sql("CHECKPOINT");
            List<Double> small = new ArrayList<>();
            List<Double> large = new ArrayList<>();
            // The rounds below zero warm up.
            for (int round = -ROUNDS; round < ROUNDS; round++) {
                double amongFew = microseconds(few, FEW);
                double amongMany = microseconds(many, MANY);
                if (round >= 0) {
                    small.add(amongFew);
                    large.add(amongMany);
                }
            }
            Figures.add("Session look-up among 10,000", Figures.median(small), "microseconds");
            Figures.add(
                    "Session look-up among 1,000,000 / among 10,000",
                    Figures.median(large) / Figures.median(small),
                    "x");
        }
    }

    private double microseconds(SessionStore store, int stored) {
        List<String> keys = random.ints(LOOK_UPS, 0, stored)
                .mapToObj(SessionLookUpBenchmark::keyOf)
                .toList();
        long start = System.nanoTime();
        long found =
                keys.stream().flatMap(each -> store.findByKey(each).stream()).count();
        long nanos = System.nanoTime() - start;
        assertThat(found).isEqualTo(LOOK_UPS);
        return nanos / 1000.0 / LOOK_UPS;
    }

    private SessionStore filled(TestPostgres postgres, int count) throws SQLException {
        String name = "sessions_" + count;
        postgres.sql("CREATE DATABASE " + name);
        DatabaseAddress address = ConnectStrings.postgres(postgres.url(name));
        Migrations.apply(address.dataSource());
        long now = Instant.now().getEpochSecond();
        try (Connection connection = address.dataSource().getConnection()) {
            connection.setNetworkTimeout(Runnable::run, 0);
            copy(connection, "session", count, i -> idOf(i) + "," + now + "," + now + ",86400,86400," + (i + 1));
            copy(connection, "key_id_map", count, i -> keyOf(i) + "," + idOf(i));
            copy(
                    connection,
                    "attribute (session_id, name, value)",
                    count,
                    i -> idOf(i) + ",login,\\x" + HexFormat.of().formatHex(key.seal(LOGIN, idOf(i) + "\nlogin")));
        }
        postgres.sqlIn(name, "VACUUM ANALYZE");
        return new SqlSessionStore(
                new SqlStoreSettings(
                        address, new ConnectionPool.Limits(10, Duration.ofSeconds(10)), Map.of(), "bench", 1000, 500),
                key,
                new StoreEnvironment(Clock.systemUTC(), ended -> {}));
    }

    private static void copy(Connection connection, String table, int count, IntFunction<String> row)
            throws SQLException {
        CopyIn copy =
                connection.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY " + table + " FROM STDIN (FORMAT csv)");
        for (int i = 0; i < count; i++) {
            byte[] line = (row.apply(i) + "\n").getBytes(UTF_8);
            copy.writeToCopy(line, 0, line.length);
        }
        copy.endCopy();
    }

    private static String keyOf(int number) {
        return Secrets.text(Secrets.sha256("key " + number));
    }

    private static String idOf(int number) {
        return "bench:cookie:" + Secrets.text(Secrets.sha256("id " + number)).substring(0, 22);
    }
}

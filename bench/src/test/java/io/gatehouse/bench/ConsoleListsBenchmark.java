package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Site;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.Sql;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.testing.TestPostgres;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The time of the console's whole pages, over HTTPS, with 100,000 users, sessions and audit events. */
class ConsoleListsBenchmark {
    private static final int MANY = 100_000;
    private static final int ROUNDS = Scale.of(15);
    private static final int LIMIT_MILLIS = 500;
    private static final List<String> PAGES = List.of(
            "index.xhtml",
            "users.xhtml",
            "users.xhtml?page=2000",
            "users.xhtml?q=99999",
            "users.xhtml?group=group7",
            "groups.xhtml",
            "user.xhtml?name=user77",
            "sessions.xhtml",
            "sessions.xhtml?q=user1",
            "sessions.xhtml?q=user99999",
            "audit.xhtml",
            "audit.xhtml?q=absent");

    @Test
    void lists(@TempDir Path folder) throws Exception {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"));
                Subject subject = Subject.start(
                        folder,
                        new Site().session().login().servlet("App", "DemoApplicationServlet", "/*"),
                        "--db",
                        postgres.url("postgres"))) {
            fill(postgres, folder.resolve("home"));
            ConsoleClient console = new ConsoleClient(subject.process().adminClient())
                    .logIn("admin", subject.process().adminPassword());
            assertThat(console.open("sessions.xhtml?q=user99999").body()).contains("100,000 sessions", ">user99999<");
            assertThat(console.open("users.xhtml").body()).contains("100,001 users");
            for (String page : PAGES) {
                console.open(page);
                List<Double> millis = Stream.generate(() -> millis(console, page))
                        .limit(ROUNDS)
                        .toList();
                Figures.add("Console among 100,000: " + page, Figures.median(millis), "ms");
                assertThat(Figures.median(millis)).as(page).isLessThan(LIMIT_MILLIS);
            }
        }
    }

    private static double millis(ConsoleClient console, String page) {
        long start = System.nanoTime();
        console.open(page);
        return (System.nanoTime() - start) / 1e6;
    }

    private static void fill(TestPostgres postgres, Path home) {
        postgres.sql("""
                INSERT INTO user_account (user_id, password) SELECT 'user' || i, md5('' || i) FROM generate_series(1, MANY) i;
                INSERT INTO access_group SELECT 'group' || i FROM generate_series(0, 19) i;
                INSERT INTO user_group SELECT 'group' || i % 20, 'user' || i FROM generate_series(1, MANY) i;
                INSERT INTO audit_event (happened_at, kind, actor, address, request_id, action, subject, detail)
                SELECT now(), 'LOGIN', 'user' || i, '127.0.0.1', left(md5('' || i), 16), 'Logged in', 'POST localhost/', '' FROM generate_series(1, MANY) i
                """.replace("MANY", String.valueOf(MANY)));
        try (GatewayDatabase database = GatewayDatabase.open(
                ConnectStrings.postgres(postgres.url("postgres")), new MasterKey(Optional.empty(), home))) {
            SealingKey key = database.keys().dataKey("session-data");
            long now = Instant.now().getEpochSecond();
            Sql.inTransaction(
                    database.pool(),
                    sql -> sql.changeAll("INSERT INTO session VALUES (?, ?, ?, 86400, 86400, ?)", rows(i ->
                                    new Object[] {idOf(i), now - i % 3600, now, StoredSession.ownerOf("user" + i)}))
                            + sql.changeAll(
                                    "INSERT INTO attribute VALUES (?, '@login/default', ?)", rows(i -> new Object[] {
                                        idOf(i), key.seal(loginOf("user" + i), idOf(i) + "\n@login/default")
                                    })));
        }
        postgres.sql("VACUUM ANALYZE");
    }

    private static List<Object[]> rows(IntFunction<Object[]> row) {
        return IntStream.rangeClosed(1, MANY).mapToObj(row).toList();
    }

    /** A login as the gateway stores it, with a token of the usual size. */
    private static byte[] loginOf(String user) {
        return Stream.of("ch.nevis.session.userid", user, "@token", "x".repeat(1000))
                .map(text -> text.length() + ":" + text)
                .collect(Collectors.joining("", "1", ""))
                .getBytes(UTF_8);
    }

    private static String idOf(int number) {
        return "default:cookie:" + Secrets.text(Secrets.sha256("id " + number)).substring(0, 22);
    }
}

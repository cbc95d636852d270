package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The parameters of the multi-level store, seen in the rows of its backup. */
class MultiLevelParametersIT extends GatewayTest {
    private static final String BEHIND = "The session backup is behind";

    /** Gives each test stores and rows of its own. */
    private final String application = "levels" + UUID.randomUUID().toString().substring(0, 8);

    private final String ownRows = " WHERE session_id LIKE '" + application + ":%'";

    private void serve(String... parameters) {
        gateway.serve(new Site()
                .applicationId(application)
                .servlet(application, "LocalSessionStoreServlet", "", "MaxInactiveInterval=123", "MaxLifetime=456")
                .servlet("Backup", "PostgreSQLSessionStoreServlet", "")
                .servlet(
                        "Store",
                        "MultiLevelSessionStoreServlet",
                        "",
                        Site.join(parameters, "MainServlet=" + application, "BackupServlet=Backup"))
                .sessionFilter("Validation.Rules=HEADER:X-Device:invalidate")
                .app(backend, "CookieManager=store"));
    }

    /** Has the back end store a cookie in each client's session. */
    private void store(String cookie, List<Client> clients) {
        backend.saying("ok", "Set-Cookie: " + cookie);
        clients.forEach(each -> received(each.get("/")));
        backend.saying("ok");
    }

    private String storedCookie() {
        return received(client.get("/")).header("Cookie");
    }

    private void awaitBackedUp(int sessions) {
        await().until(() -> gateway.database
                        .sql("SELECT DISTINCT session_id FROM attribute" + ownRows)
                        .size()
                == sessions);
    }

    @Test
    void theMainServletGivesTheTimeouts() {
        serve();
        store("a=1", List.of(client));
        awaitBackedUp(1);

        assertThat(gateway.database.sql("SELECT inactive_timeout || ' ' || final_timeout FROM session" + ownRows))
                .containsExactly("123 456");
        assertThat(log()).doesNotContain(BEHIND);
    }

    @Test
    void aDelayBeyondTheThresholdIsLogged() {
        serve("BackupThreads.DelayThreshold=0");
        store("a=1", List.of(client));

        await().until(() -> log().contains(BEHIND + ": 1 sessions wait"));
    }

    @Test
    void eachBackupThreadWritesOneSession() throws SQLException {
        serve("BackupThreads=12");
        List<Client> clients = Stream.generate(gateway::plainClient).limit(13).toList();
        store("a=1", clients);
        awaitBackedUp(13);

        try (Connection blocker = gateway.database.holding("SELECT 1 FROM session" + ownRows + " FOR UPDATE")) {
            store("a=2", clients);

            await().untilAsserted(() -> assertThat(gateway.database.sql("SELECT pid FROM pg_locks WHERE NOT granted"))
                    .hasSize(12));
        }
    }

    @Test
    void aFullQueueRefusesChangesToFurtherSessions() throws SQLException {
        serve("BackupThreads.MaxQueueLength=2");
        backend.saying("ok", "Set-Cookie: a=1");

        try (Connection blocker = gateway.database.holding("LOCK TABLE key_id_map")) {
            assertThat(Stream.generate(() -> gateway.plainClient().get("/").status())
                            .limit(3))
                    .containsExactly(200, 200, 503);
        }
        awaitBackedUp(2);
    }

    @Test
    void theDistributedStrategySeesAnEndThatNobodyAnnounced() {
        serve("PeerServlet.Strategy=DISTRIBUTED");
        store("a=1", List.of(client));
        awaitBackedUp(1);
        assertThat(storedCookie()).isEqualTo("a=1");

        gateway.database.sql("DELETE FROM session" + ownRows);

        await().until(() -> storedCookie() == null);
    }

    @ParameterizedTest
    @CsvSource({"3600,", "0,a=1"})
    void anEndedSessionThatTheBackupStillHasIsRefusedForItsTime(int seconds, String cookie) {
        serve("KeepDeletedEntriesTimeout=" + seconds);
        backend.saying("ok", "Set-Cookie: a=1");
        client.get("/", "X-Device: own");
        backend.saying("ok");
        awaitBackedUp(1);
        Map<String, List<String>> copy = new LinkedHashMap<>();
        Stream.of("session", "key_id_map", "attribute")
                .forEach(table ->
                        copy.put(table, gateway.database.sql("SELECT row_to_json(t) FROM " + table + " t" + ownRows)));

        gateway.client().withCookiesOf(client).get("/", "X-Device: other");
        awaitBackedUp(0);
        copy.forEach((table, rows) -> rows.forEach(row -> gateway.database.sql(
                "INSERT INTO " + table + " SELECT * FROM json_populate_record(NULL::" + table + ", ?::json)", row)));

        await().untilAsserted(() -> assertThat(
                        received(client.get("/", "X-Device: own")).header("Cookie"))
                .isEqualTo(cookie));
    }
}

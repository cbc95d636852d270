package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestMariaDb;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stores as an operator sets them up, and while their database is away. */
@Tag("long")
class StoresIT extends GatewayTest {
    private Site onStore(Site stores) {
        return stores.sessionFilter().login().app(backend, "CookieManager=store");
    }

    private static String[] ownTables(TestPostgres database) throws IOException {
        database.sql(Files.readString(Path.of("../persistence/src/test/resources/foreign-tables.sql")));
        return new String[] {
            "ConnectString=postgresql://postgres@127.0.0.1:" + Programs.freePort() + ",127.0.0.1:" + database.port()
                    + "/postgres?connect_timeout=2",
            "SessionsTableName=s",
            "AttributesTableName=a",
            "KeyToIdMapTableName=k",
            "ConfigurationsTableName=c"
        };
    }

    @Test
    void aLoggedInRequestNeedsTheDatabaseOnlyWithoutTheNearCache() throws Exception {
        for (boolean cached : List.of(true, false)) {
            gateway.serve(onStore(new Site()
                    .servlet(
                            "Store",
                            "PostgreSQLSessionStoreServlet",
                            "",
                            "NearCache=" + cached,
                            "MaxConnections=10",
                            "MaxConnections.WaitTimeout=10")));
            Client user = gateway.client().loggedInAs(gateway.newUser());
            letPass(0.5);
            received(user.get("/"));
            try (Connection blocker =
                    gateway.database.holding("LOCK TABLE session, key_id_map, attribute, user_account, user_group")) {
                CompletableFuture<List<Integer>> statuses = CompletableFuture.supplyAsync(
                        () -> Parallel.run(14, i -> user.get("/").status()));
                if (cached) {
                    assertThat(statuses.get()).containsOnly(200);
                } else {
                    await().until(() -> log().contains("All 10 connections"));
                    blocker.rollback();
                    assertThat(statuses.get()).contains(200, 503);
                    assertThat(log()).contains("were in use for 10 ms");
                }
            }
        }
    }

    @Test
    void withItsDatabaseDownTheStoreLetsNoOneInAndRecovers(@TempDir Path folder) throws Exception {
        try (TestPostgres database = new TestPostgres(folder)) {
            gateway.serve(
                    onStore(new Site().servlet("Store", "PostgreSQLSessionStoreServlet", "", ownTables(database))));
            received(client.loggedInAs(gateway.newUser()).get("/"));
            assertThat(database.sql("SELECT inactive_timeout FROM s")).containsExactly("777");
            database.stop();
            // The cache may vouch for a session for as long as a logout may take to arrive.
            letPass(1);
            assertThat(Parallel.run(8, i -> client.get("/").status())).containsOnly(503);
            assertThat(client.get("/").header("Retry-After")).isNotNull();
            database.start();
            await().atMost(Duration.ofSeconds(20)).until(() -> client.get("/").status() == 200);
        }
    }

    @Test
    void multiLevelServesThroughAnOutageAndCatchesUp(@TempDir Path folder) throws IOException {
        try (TestPostgres database = new TestPostgres(folder)) {
            String[] tables = ownTables(database);
            gateway.serve(onStore(new Site()
                    .servlet("Memory", "LocalSessionStoreServlet", "")
                    .servlet("Backup", "PostgreSQLSessionStoreServlet", "", tables)
                    .servlet(
                            "Store",
                            "MultiLevelSessionStoreServlet",
                            "",
                            "MainServlet=Memory",
                            "BackupServlet=Backup",
                            "BackupThreads=2",
                            "BackupThreads.QueueLengthThreshold=1",
                            "PeerServlet.Strategy=DISTRIBUTED")));
            Client leaving = gateway.client().loggedInAs(gateway.newUser());
            Client stolen = gateway.client().withCookiesOf(leaving);
            await().until(() -> database.sql("SELECT 1 FROM s").size() == 1);
            database.stop();
            received(leaving.get("/"));
            leaving.get("/?logout");
            backend.saying("ok", "Set-Cookie: cart=full");
            received(client.loggedInAs(gateway.newUser()).get("/"));
            assertThat(log()).contains("The session backup is behind");
            database.start();
            await().atMost(Duration.ofSeconds(20))
                    .until(() -> database.sql("SELECT 1 FROM a WHERE name LIKE '%cart'")
                                            .size()
                                    == 1
                            && database.sql("SELECT 1 FROM s").size() == 1);

            gateway.serve(onStore(new Site().servlet("Store", "PostgreSQLSessionStoreServlet", "", tables)));
            assertThat(received(client.get("/")).header("Cookie")).isEqualTo("cart=full");
            assertThat(stolen.get("/").status()).isEqualTo(302);
        }
    }

    @Test
    void sessionsLiveInMariaDb(@TempDir Path folder) throws IOException {
        try (TestMariaDb database = TestMariaDb.start(folder)) {
            IntFunction<Site> site = connections -> onStore(new Site()
                    .servlet(
                            "Store",
                            "MySQLSessionStoreServlet",
                            "",
                            "ConnectString=" + database.connectString(),
                            "UserName=" + TestMariaDb.USER,
                            "Password=" + TestMariaDb.PASSWORD,
                            "MaxConnections=" + connections));
            gateway.serve(site.apply(10));
            Client copy = gateway.client().withCookiesOf(client.loggedInAs(gateway.newUser()));
            gateway.serve(site.apply(11));
            received(copy.get("/"));
            client.get("/?logout");
            assertThat(copy.get("/").status()).isEqualTo(302);
        }
    }

    @Test
    void theApplicationIdKeepsSessionsApart() {
        Function<String, Site> site =
                id -> onStore(new Site().applicationId(id).servlet("Store", "PostgreSQLSessionStoreServlet", ""));
        gateway.serveHosts(
                "",
                "<Host name='localhost'><Context docBase='a'/><Context path='/same' docBase='a'/><Context path='/other' docBase='b'/></Host>",
                Map.of("a", site.apply("one"), "b", site.apply("two")));
        received(client.loggedInAs(gateway.newUser()).get("/same/"));
        assertThat(client.get("/other/").status()).isEqualTo(302);
    }

    @Test
    void missingTablesRefuseTheConfiguration() {
        gateway.serve(new Site().app(backend));
        gateway.write(
                "web.xml",
                onStore(new Site().servlet("Store", "PostgreSQLSessionStoreServlet", "", "SessionsTableName=absent"))
                        .toString());
        await().until(() -> log().contains("'Store' cannot start") && log().contains("absent"));
        received(client.get("/"));
    }
}

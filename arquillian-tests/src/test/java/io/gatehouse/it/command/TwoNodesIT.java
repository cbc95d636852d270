package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Relay;
import io.gatehouse.testing.TestPgBouncer;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two gateway processes on one PostgreSQL. */
@Tag("install")
class TwoNodesIT {
    private static final String READY = "/_gatehouse/health/ready";

    /** A client, with the writes to its session that a gateway has acknowledged. */
    private record Person(Client client, Set<String> written) {}

    private final List<Person> people = new CopyOnWriteArrayList<>();
    private final AtomicBoolean working = new AtomicBoolean(true);

    @Test
    void nothingAcknowledgedIsLostWhenANodeIsKilledAndTheDatabaseRestarts(@TempDir Path folder) throws Exception {
        try (TestPostgres database = new TestPostgres(folder.resolve("database"));
                Relay wayOfTwo = new Relay(database.port());
                Backend pages = new Backend(0);
                Backend news = new Backend(0).saying("news", "Cache-Control: public, max-age=600");
                Backend streams = new Backend(0).answering(TwoNodesIT::holdOpen);
                Backend backend = new Backend(0)
                        .answering(call -> call.reply(
                                200,
                                String.valueOf(call.request().header("Cookie")),
                                call.request().target().equals("/")
                                        ? "X-Read: only"
                                        : "Set-Cookie: "
                                                + call.request().target().substring(1) + "=1; Path=/"))) {
            KeyboxSetup keybox = KeyboxSetup.in(folder.resolve("one"));
            Files.writeString(folder.resolve("auth.xml"), KeyboxSetup.AUTH_XML);
            Files.writeString(
                    folder.resolve("web.xml"),
                    RotationUnderLoad.addTo(new Site().session().login(keybox.loginParameters()), pages)
                            .filter("Cache", "CacheFilter", "/news/*", "CacheType=memory")
                            .connector("News", "/news/*", news)
                            .servlet("Streams", "WebSocketServlet", "/streams/*", "InetAddress=" + streams.address())
                            .app(backend, "CookieManager=store", "LogoutURI=/bye")
                            .toString());
            Map<String, String> shared = Map.of(
                    "GATEHOUSE_MASTER_KEY",
                    "a key that both nodes have, for tests",
                    "GATEHOUSE_DB",
                    database.url("postgres"));
            Map<String, String> ofOne = new HashMap<>(shared);
            try (GatehouseProcess one = new GatehouseProcess(
                            folder.resolve("one"),
                            ofOne,
                            "--config",
                            folder.toString(),
                            "--tls-cert",
                            KeyboxSetup.LISTENER);
                    CertificateSetup certificates = new CertificateSetup(folder, one);
                    GatehouseProcess two = new GatehouseProcess(
                            folder.resolve("two"),
                            shared,
                            certificates.optionsOfSecond(
                                    "postgresql://postgres@127.0.0.1:" + wayOfTwo.port() + "/postgres"))) {
                ofOne.putAll(certificates.environmentOfFirst());
                certificates.writeConfigurationOf(two);
                one.launch();
                two.launch();
                one.awaitReady();
                two.awaitReady();
                assertThat(one.output() + two.output()).containsOnlyOnce("Log in as admin");
                String user = Gateway.addUser(database, "worker");
                new RotationUnderLoad(one, two, user).assertNoRequestFails(shared);
                keybox.assertANewKeyInTheTokenIsServed(one);
                certificates.assertBothServeWhatWasOrdered(one, two);
                keybox.assertARevokedCertificateCannotLogIn(user, one);
                assertLogoutAndLockReachTheOtherNode(one, two, user, backend);
                assertAPostInvalidatesTheOtherNodesCopy(one, two, user);

                CompletableFuture<?> load =
                        CompletableFuture.supplyAsync(() -> Parallel.run(4, i -> work(i % 2 == 0 ? one : two, user)));
                awaitMoreLogins();
                one.kill();
                awaitMoreLogins();
                failOver(database, folder.resolve("database"), two);
                awaitMoreLogins();
                working.set(false);
                load.get();

                for (Person person : people) {
                    Message seen = two.client().withCookiesOf(person.client).get("/");
                    assertThat(seen.status()).isEqualTo(200);
                    assertThat(List.of(seen.body().split("; "))).containsAll(person.written);
                }

                // Last, because the test is skipped from here on where the program is missing.
                try (TestPgBouncer pooler = TestPgBouncer.start(folder, database)) {
                    wayOfTwo.moveTo(pooler.server().port());
                    assertADisabledUsersStreamsEnd(two, database);
                }
            }
        }
    }

    private static void assertLogoutAndLockReachTheOtherNode(
            GatehouseProcess one, GatehouseProcess two, String user, Backend backend) throws Exception {
        Client atOne = one.client().loggedInAs(user);
        Client atTwo = two.client().withCookiesOf(atOne);
        assertThat(List.of(atTwo.get("/").status(), atTwo.get("/").status())).containsOnly(200);
        atOne.get("/?logout");
        // The promise is one second, whatever the load: a node that may have missed something asks the database.
        Thread.sleep(1000);
        assertThat(atTwo.get("/").status()).isEqualTo(302);
        await().until(() -> backend.requests().stream()
                        .filter(request -> request.target().equals("/bye"))
                        .count()
                == 1);
        Parallel.run(5, i -> atOne.post("/?login", Client.credentials("guessed", "wrong")));
        assertThat(atTwo.post("/?login", Client.credentials("guessed", "wrong")).status())
                .isEqualTo(429);
    }

    private static void assertAPostInvalidatesTheOtherNodesCopy(GatehouseProcess one, GatehouseProcess two, String user)
            throws Exception {
        // Behind a load balancer both have the same name.
        String host = "Host: www.example.org";
        Client atOne = one.client().loggedInAs(user);
        Client atTwo = two.client().withCookiesOf(atOne);
        Predicate<String> isCached =
                path -> atTwo.get(path, host).header("Cache-Status").contains("hit");
        await().until(() -> isCached.test("/news/changed") && isCached.test("/news/other"));

        assertThat(atOne.post("/news/changed", "a=1", host).status()).isEqualTo(200);

        await().until(() -> !isCached.test("/news/changed"));
        assertThat(isCached.test("/news/other")).isTrue();
    }

    /** The database comes back as a standby, and is then promoted. */
    private static void failOver(TestPostgres database, Path data, GatehouseProcess node) throws Exception {
        Client admin = node.adminClient();
        database.stop();
        Files.createFile(data.resolve("standby.signal"));
        database.start();
        await().until(() -> !database.sql("SELECT pid FROM pg_stat_activity WHERE application_name = 'gatehouse'")
                .isEmpty());

        await().during(Duration.ofSeconds(1)).until(() -> admin.get(READY).status() == 503);
        database.sql("SELECT pg_promote()");
        await().atMost(Duration.ofSeconds(20)).until(() -> admin.get(READY).status() == 200);
    }

    private static void holdOpen(Backend.Call call) throws IOException {
        if (call.request().header("Upgrade") == null) {
            call.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
            call.chunk("data: first\n\n");
        } else {
            call.acceptWebSocket();
        }
        call.in().transferTo(OutputStream.nullOutputStream());
    }

    private static void assertADisabledUsersStreamsEnd(GatehouseProcess node, TestPostgres database) throws Exception {
        String user = Gateway.addUser(database, "leaver");
        Client client = node.client();
        await().ignoreExceptions().until(() -> client.loggedInAs(user).get("/").status() == 200);
        try (Client.Open socket = client.open("GET", "/streams/socket", "", Client.webSocketUpgrade());
                Client.Open events = client.open("GET", "/streams/events", "")) {
            assertThat(List.of(socket.head().status(), events.head().status())).containsExactly(101, 200);
            socket.socket().setSoTimeout(1500);
            assertThatThrownBy(socket.in()::read).as("it stays open").isInstanceOf(SocketTimeoutException.class);
            socket.socket().setSoTimeout(10_000);

            database.sql("UPDATE user_account SET disabled = TRUE WHERE user_id = ?", user);

            assertThat(Message.readExactly(socket.in(), 4)).isEqualTo("\u0088\u0002\u0003\u00f0");
            assertThat(Optional.ofNullable(catchThrowable(events.in()::readAllBytes))
                            .filter(SocketTimeoutException.class::isInstance))
                    .isEmpty();
        }
    }

    private void awaitMoreLogins() {
        int before = people.size();
        await().atMost(Duration.ofSeconds(60)).until(() -> people.size() >= before + 6);
    }

    private boolean work(GatehouseProcess node, String user) throws Exception {
        while (working.get()) {
            try {
                Person person = new Person(node.client(), ConcurrentHashMap.newKeySet());
                if (person.client
                                .post("/?login", Client.credentials(user, Gateway.PASSWORD))
                                .status()
                        != 302) {
                    Thread.sleep(100);
                    continue;
                }
                people.add(person);
                for (int i = 0; i < 8; i++) {
                    if (person.client.get("/c" + i).status() == 200) {
                        person.written.add("c" + i + "=1");
                    }
                }
            } catch (UncheckedIOException nodeIsGone) {
                Thread.sleep(100);
            }
        }
        return true;
    }
}

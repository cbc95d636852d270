package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestPostgres;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two gateway processes on one PostgreSQL. */
@Tag("command")
class TwoNodesIT {
    /** A client, with the writes to its session that a gateway has acknowledged. */
    private record Person(Client client, Set<String> written) {}

    private final List<Person> people = new CopyOnWriteArrayList<>();
    private final AtomicBoolean working = new AtomicBoolean(true);

    @Test
    void nothingAcknowledgedIsLostWhenANodeIsKilledAndTheDatabaseRestarts(@TempDir Path folder) throws Exception {
        try (TestPostgres database = new TestPostgres(folder.resolve("database"));
                Backend pages = new Backend(0);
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
                    GatehouseProcess two =
                            new GatehouseProcess(folder.resolve("two"), shared, certificates.optionsOfSecond())) {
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

                CompletableFuture<?> load =
                        CompletableFuture.supplyAsync(() -> Parallel.run(4, i -> work(i % 2 == 0 ? one : two, user)));
                awaitMoreLogins();
                one.kill();
                awaitMoreLogins();
                database.stop();
                database.start();
                awaitMoreLogins();
                working.set(false);
                load.get();

                for (Person person : people) {
                    Message seen = two.client().withCookiesOf(person.client).get("/");
                    assertThat(seen.status()).isEqualTo(200);
                    assertThat(List.of(seen.body().split("; "))).containsAll(person.written);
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

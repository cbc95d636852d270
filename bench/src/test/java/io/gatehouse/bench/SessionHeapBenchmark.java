package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.LiveObjects;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The heap that a logged-in session takes in the near cache, from real logins. */
class SessionHeapBenchmark {
    private static final int SESSIONS = 4 * Scale.of(500);
    private static final int WARM_UP = SESSIONS / 4;

    @Test
    void heap(@TempDir Path folder) throws Exception {
        try (TestPostgres database = new TestPostgres(folder.resolve("database"));
                FastBackend backend = new FastBackend()) {
            // Writing a time stamp would take a session out of the cache until its next request.
            Site site = new Site()
                    .session("UpdateTimeStampMinInterval=3600", "MaxInactiveInterval=7200")
                    .login()
                    .servlet("App", "HttpConnectorServlet", "/*", "InetAddress=" + backend.address());
            List<Client> people;
            try (Subject gateway = Subject.start(folder, site, "--db", database.url("postgres"))) {
                people = logIn(gateway, Gateway.addUser(database, "someone", "staff", "editors"));
            }
            // As behind a load balancer, so that the TLS session cache does not count.
            Files.writeString(folder.resolve("home/settings.properties"), "gatehouse.trusted-proxies=127.0.0.1");
            // A new process has none of them in its cache.
            try (Subject gateway = Subject.start(folder, site, "--db", database.url("postgres"))) {
                Client template = gateway.plainClient();
                // What the first look-ups load and compile belongs to no session.
                visit(template, people.subList(0, WARM_UP));
                LiveObjects before = gateway.liveObjects();
                visit(template, people.subList(WARM_UP, SESSIONS));
                LiveObjects growth = gateway.liveObjects().since(before);
                long cached = growth.instances("NearCache$Entry");
                assertThat(cached).isEqualTo(SESSIONS - WARM_UP);
                Figures.add(
                        "Heap for a cached session, logged in, with its token", growth.bytes() / 1024.0 / cached, "KB");
                for (LiveObjects.Share share : growth.largest(5)) {
                    Figures.add("  of it in " + share.className(), share.bytes() / 1024.0 / cached, "KB");
                }
            }
        }
    }

    private static List<Client> logIn(Subject gateway, String user) {
        return Parallel.run(2, thread -> {
                    List<Client> people = new ArrayList<>();
                    while (people.size() < SESSIONS / 2) {
                        people.add(gateway.process().client().loggedInAs(user));
                    }
                    return people;
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private static void visit(Client client, List<Client> people) {
        people.forEach(person -> assertThat(client.withCookiesOf(person)
                        .get("/", "X-Forwarded-Proto: https")
                        .status())
                .isEqualTo(200));
    }
}

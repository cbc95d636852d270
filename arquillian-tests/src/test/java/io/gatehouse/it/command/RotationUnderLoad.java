package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Rotates all keys while logins, tokens and links that one node has made are used at the other. */
final class RotationUnderLoad {
    private final List<GatehouseProcess> nodes;
    private final String user;
    private final List<Set<String>> signers = List.of(ConcurrentHashMap.newKeySet(), ConcurrentHashMap.newKeySet());
    private final List<Set<String>> links = List.of(ConcurrentHashMap.newKeySet(), ConcurrentHashMap.newKeySet());
    private volatile boolean running = true;

    RotationUnderLoad(GatehouseProcess one, GatehouseProcess two, String user) {
        this.nodes = List.of(one, two);
        this.user = user;
    }

    /** The demo application verifies tokens, and the pages below /links have encrypted links. */
    static Site addTo(Site site, Backend pages) {
        pages.saying("<a href=\"/links/inner\">inner</a>", "Content-Type: text/html");
        return site.servlet("Demo", "DemoApplicationServlet", "/demo")
                .filter(
                        "Links",
                        "UrlEncryptionFilter",
                        "/links/*",
                        "Encryption_Key=links",
                        "Encryption_EntryPoint=/links/start",
                        "Encryption_UrlEnforcement=encrypted")
                .connector("Linked", "/links/*", pages);
    }

    void assertNoRequestFails(Map<String, String> environment) throws Exception {
        CompletableFuture<?> load = CompletableFuture.supplyAsync(() -> Parallel.run(4, i -> work(i % 2)));
        awaitGenerations(1, load);
        Programs.Result rotated = GatehouseProcess.run(
                environment, "", "keys", "rotate", "signing", "url", "session", "totp", "--in", "3s");
        assertThat(rotated.output())
                .contains("signing key 2: published", "url key 2: published", "session key 2: published");
        awaitGenerations(2, load);
        running = false;
        load.get();

        assertThat(signers.get(0)).hasSize(2).isEqualTo(signers.get(1));
        for (GatehouseProcess node : nodes) {
            assertThat(Pattern.compile("\"kid\"")
                            .matcher(node.client().get("/_gatehouse/jwks.json").body())
                            .results())
                    .hasSize(2);
        }
    }

    private void awaitGenerations(int count, CompletableFuture<?> load) {
        await().atMost(Duration.ofSeconds(60))
                .until(() -> load.isDone()
                        || Stream.concat(signers.stream(), links.stream()).allMatch(seen -> seen.size() >= count));
    }

    /** The first login and its link are used to the end, beside new ones. */
    private boolean work(int own) throws Exception {
        GatehouseProcess here = nodes.get(own);
        GatehouseProcess there = nodes.get(1 - own);
        Client first = here.client().loggedInAs(user);
        String firstLink = link(first);
        boolean last = false;
        while (!last) {
            last = !running;
            Client fresh = here.client().loggedInAs(user);
            signers.get(own)
                    .add(ok(there.client().withCookiesOf(fresh).get("/demo")).find("fingerPrint=&quot;([0-9A-F:]+)"));
            ok(there.client().withCookiesOf(fresh).get(link(fresh)));
            links.get(own).add(link(first));
            ok(there.client().withCookiesOf(first).get("/demo"));
            ok(there.client().withCookiesOf(first).get(firstLink));
        }
        return true;
    }

    private static String link(Client client) {
        String link = ok(client.get("/links/start")).find("href=\"([^\"]+)\"");
        assertThat(link).doesNotContain("inner");
        return link;
    }

    private static Message ok(Message response) {
        assertThat(response.status()).as("%s", response).isEqualTo(200);
        return response;
    }
}

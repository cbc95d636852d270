package io.gatehouse.it.cache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the CacheFilter stores, and how it answers. */
class CacheIT extends GatewayTest {
    private static final String HOUR = "Cache-Control: max-age=3600";

    /** A name of its own gives each test an empty cache. */
    private final String name = "Cache" + UUID.randomUUID();

    private final AtomicInteger version = new AtomicInteger();

    private Site cache(Site site, String... parameters) {
        return site.filter(name, "CacheFilter", "/*", Site.join(parameters, "CacheType=memory"));
    }

    private void serve(String... parameters) {
        gateway.serve(cache(new Site(), parameters).app(backend));
    }

    private void counting(String... headers) {
        backend.answering(call -> call.reply(200, "v" + version.incrementAndGet(), headers));
    }

    private boolean isCached(String target, String... headers) {
        return client.get(target, headers)
                .body()
                .equals(client.get(target, headers).body());
    }

    @ParameterizedTest
    @ValueSource(strings = {"memory", "file"})
    void answersWholeInPartAndWith304(String type) {
        serve("CacheType=" + type);
        String date = "Wed, 01 Jan 2020 00:00:00 GMT";
        backend.saying(
                "0123456789",
                HOUR,
                "ETag: \"A\"",
                "Age: 100",
                "Last-Modified: " + date,
                "Date: Fri, 01 Jan 2100 00:00:00 GMT");
        assertThat(client.get("/a").header("Cache-Status"))
                .isEqualTo("Gatehouse; fwd=uri-miss; fwd-status=200; stored");
        Message hit = client.get("/a");
        assertThat(hit.body()).isEqualTo("0123456789");
        assertThat(hit.header("Cache-Status")).startsWith("Gatehouse; hit; ttl=35");
        assertThat(hit.headers("Age")).singleElement().asString().matches("10\\d");
        assertThat(hit.headers("Date")).containsExactly("Fri, 01 Jan 2100 00:00:00 GMT");
        assertThat(client.send("HEAD", "/a", "").header("Content-Length")).isEqualTo("10");
        assertThat(client.get("/a", "If-None-Match: \"x\", W/\"A\"").status()).isEqualTo(304);
        assertThat(client.get("/a", "If-None-Match: \"a\"", "If-Modified-Since: " + date)
                        .status())
                .isEqualTo(200);
        assertThat(client.get("/a", "If-Modified-Since: Wednesday, 01-Jan-20 00:00:00 GMT")
                        .status())
                .isEqualTo(304);
        Message part = client.get("/a", "Range: bytes=2-4", "If-Range: \"A\"");
        assertThat(part.status() + " " + part.header("Content-Range") + " " + part.body())
                .isEqualTo("206 bytes 2-4/10 234");
        assertThat(client.get("/a", "Range: bytes=2-4", "If-Range: \"old\"").body())
                .hasSize(10);
        assertThat(client.get("/a", "Range: bytes=10-").status()).isEqualTo(416);
        assertThat(backend.requests()).hasSize(1);
        assertThat(client.get("/a", "Host: other.example").header("Cache-Status"))
                .contains("uri-miss");
    }

    @Test
    void keepsToItsLimits() {
        serve("MaxURILen=10", "MaxFileSize=5", "MaxEntries=3");
        counting();
        assertThat(isCached("/123456789")).isTrue();
        assertThat(isCached("/1234567890")).isFalse();
        assertThat(isCached("/a?q")).isFalse();
        assertThat(client.get("/123456789", "Cache-Control: no-cache").body()).isEqualTo("v1");
        IntStream.range(0, 8).forEach(i -> client.get("/n" + i));
        backend.saying("too large");
        assertThat(IntStream.range(0, 8)
                        .filter(i -> client.get("/n" + i).body().startsWith("v"))
                        .count())
                .isBetween(1L, 3L);
        backend.answering(call -> {
            call.head(200, "Transfer-Encoding: chunked");
            call.chunk("1234");
            call.chunk("5" + version.incrementAndGet());
            call.chunk("");
        });
        assertThat(isCached("/chunked")).isFalse();
        assertThat(client.get("/chunked").body()).isEqualTo("12345" + version);
    }

    @Test
    void queriesAndTheClientsWishesCountWhenAskedFor() {
        serve("CacheQuery=true", "IgnoreRequest=false", "SuppressRequestHeader=If-Modified-Since\nX-Secret");
        counting("Last-Modified: Thu, 02 Jan 2020 00:00:00 GMT");
        assertThat(client.get("/a?x", "X-Secret: 1", "If-Modified-Since: Wed, 01 Jan 2020 00:00:00 GMT")
                        .body())
                .isEqualTo("v1");
        assertThat(backend.last().lines()).noneMatch(line -> line.matches("(?i)(x-secret|if-).*"));
        assertThat(client.get("/a?y").body()).isEqualTo("v2");
        assertThat(client.get("/a?x").body()).isEqualTo("v1");
        assertThat(client.get("/a?x", "Pragma: no-cache").header("Cache-Status"))
                .contains("fwd=request");
        assertThat(backend.last().header("If-Modified-Since")).isNull();
        assertThat(client.get("/a?x", "Cache-Control: only-if-cached").body()).isEqualTo("v3");
        assertThat(client.get("/b", "Cache-Control: only-if-cached").status()).isEqualTo(504);
        assertThat(isCached("/b", "Cache-Control: no-store")).isFalse();
    }

    @Test
    void eachLifetimeSettingHasItsEffect() throws InterruptedException {
        gateway.serve(new Site()
                .filter(name + 1, "CacheFilter", "/fixed/*")
                .filter(name + 2, "CacheFilter", "/short/*", "MaxLifeTime=1", "InheritMaxAge=on")
                .filter(name + 3, "CacheFilter", "/inherit/*", "InheritMaxAge=on")
                .filter(name + 4, "CacheFilter", "/backend/*", "FreshnessFromBackend=true")
                .filter(name + 5, "CacheFilter", "/forced/*", "IgnoreResponse=true")
                .app(backend));
        counting("Cache-Control: no-store, private");
        assertThat(isCached("/fixed/private")).isFalse();
        assertThat(isCached("/forced/private", Client.basic("a", "b"))).isTrue();
        assertThat(log()).contains("with IgnoreResponse one person's page is given to everyone");
        counting();
        assertThat(isCached("/backend/silent")).isFalse();
        assertThat(isCached("/inherit/silent")).isTrue();
        counting("Cache-Control: max-age=1");
        Map<String, String> first = new HashMap<>();
        Stream.of("/fixed/a", "/inherit/a")
                .forEach(path -> first.put(path, client.get(path).body()));
        counting(HOUR);
        Stream.of("/short/a", "/backend/a")
                .forEach(path -> first.put(path, client.get(path).body()));
        letPass(1.05);
        assertThat(first.keySet().stream()
                        .filter(path -> client.get(path).body().equals(first.get(path))))
                .containsExactlyInAnyOrder("/fixed/a", "/backend/a");
    }

    @Test
    void aStaleResponseIsConfirmedOrReplaced() {
        serve("CacheType=file");
        backend.saying("one", "Cache-Control: no-cache", "ETag: \"1\"", "X-Note: old");
        client.get("/a");
        backend.saying("two", "Cache-Control: no-cache", "ETag: \"2\"", "X-Note: old");
        assertThat(client.get("/a", "If-None-Match: \"0\"").body()).isEqualTo("two");
        assertThat(backend.last().headers("If-None-Match")).containsExactly("\"1\"");
        backend.answering(call -> call.head(304, HOUR, "X-Note: new", "Set-Cookie: mine=1"));
        Message confirmed = client.get("/a");
        assertThat(confirmed.body() + confirmed.headers("X-Note") + confirmed.headers("Set-Cookie"))
                .isEqualTo("two[new][mine=1]");
        assertThat(confirmed.header("Cache-Status")).isEqualTo("Gatehouse; fwd=stale; fwd-status=304");
        Message hit = gateway.client().get("/a");
        assertThat(hit.body() + hit.headers("X-Note") + hit.headers("Set-Cookie"))
                .isEqualTo("two[new][]");
        assertThat(backend.requests()).hasSize(3);
    }

    @Test
    void aStaleResponseStandsInForAFailureOnlyIfAllowed() {
        serve();
        backend.saying("kept", "Cache-Control: max-age=0, stale-if-error=60");
        client.get("/allowed");
        backend.saying("kept", "Cache-Control: max-age=0, stale-if-error=60, must-revalidate", "ETag: \"1\"");
        client.get("/forbidden");
        List<Backend.Script> failures =
                List.of(call -> call.reply(503, "down"), call -> call.socket().close(), call -> {
                    call.head(200, "Content-Length: 100");
                    call.socket().close();
                });
        for (Backend.Script failure : failures) {
            backend.answering(failure);
            Message rescued = client.get("/allowed");
            assertThat(rescued.status() + " " + rescued.body()).isEqualTo("200 kept");
            assertThat(rescued.headers("Cache-Status"))
                    .singleElement()
                    .asString()
                    .contains("detail=stale-if-error");
            assertThat(client.get("/forbidden").status()).isIn(502, 503);
        }
    }

    @Test
    void aStaleResponseAnswersAtOnceWhileOneRefreshRunsThroughTheRestOfTheChain() {
        gateway.serve(cache(new Site().session().login())
                .with("HeaderDelegationFilter", "DelegateToBackend=X-Protocol:ENV:SERVER_PROTOCOL")
                .app(backend));
        client.loggedInAs(gateway.newUser());
        backend.saying("old", "Cache-Control: public, max-age=0, stale-while-revalidate=60");
        client.get("/a");
        CountDownLatch slow = new CountDownLatch(1);
        backend.answering(call -> {
            slow.await();
            call.reply(200, "new", "Cache-Control: s-maxage=60");
        });
        assertThat(Stream.generate(() -> client.get("/a").body()).limit(3)).containsOnly("old");
        slow.countDown();
        await().untilAsserted(() -> assertThat(client.get("/a").body()).isEqualTo("new"));
        assertThat(backend.requests()).hasSize(2);
        assertThat(backend.last().header("X-Protocol")).isEqualTo("HTTP/1.1");
        assertThat(backend.last().token()).isNotNull();
    }

    @Test
    void simultaneousMissesShareOneFetchButNeverAPrivateResponse() {
        serve();
        backend.answering(call -> {
            letPass(0.3);
            String control = call.request().target().equals("/private") ? "private" : "max-age=60";
            call.reply(200, "v" + version.incrementAndGet(), "Cache-Control: " + control);
        });
        assertThat(Parallel.run(10, i -> gateway.plainClient().get("/shared").body()))
                .containsOnly("v1");
        assertThat(Parallel.run(10, i -> gateway.plainClient().get("/private").body()))
                .doesNotHaveDuplicates();
    }

    @Test
    void anUnsafeMethodDropsEveryVariantOfWhatItChanged() {
        serve();
        counting(HOUR, "Vary: Accept-Language");
        List<String> paths = List.of("/doc", "/list", "/other");
        Supplier<List<String>> all = () -> paths.stream()
                .flatMap(path -> Stream.of("de", "fr")
                        .map(language ->
                                client.get(path, "Accept-Language: " + language).body()))
                .toList();
        assertThat(all.get()).containsExactly("v1", "v2", "v3", "v4", "v5", "v6");
        backend.answering(call -> call.reply(403, ""));
        client.post("/other", "");
        backend.answering(
                call -> call.reply(303, "", "Location: list", "Content-Location: https://elsewhere.example/other"));
        client.send("PUT", "/doc", "x");
        counting(HOUR, "Vary: Accept-Language");
        assertThat(all.get()).containsExactly("v7", "v8", "v9", "v10", "v5", "v6");
    }

    @Test
    void aPurgeFromAnotherNodeRemovesThePlainAndTheGzippedCopy() {
        gateway.serve(
                cache(new Site()).with("DeflateFilter", "AlwaysCompress=true").app(backend));
        counting(HOUR, "Content-Type: text/plain");
        Supplier<List<String>> both = () -> Stream.of("identity", "gzip")
                .map(coding -> client.get("/purged", "Accept-Encoding: " + coding))
                .map(response -> response.header("Content-Encoding") + " "
                        + response.header("Cache-Status").contains("hit"))
                .toList();
        assertThat(both.get()).containsExactly("null false", "gzip false");
        client.get("/spared");
        assertThat(both.get()).containsExactly("null true", "gzip true");
        gateway.database.sql(
                "INSERT INTO cache_invalidation SELECT COALESCE(max(number), 0) + 1, 0, 0, 'https://localhost/purged', '{}'"
                        + " FROM cache_invalidation");
        await().until(() -> both.get().contains("null false"));
        assertThat(both.get()).containsExactly("null true", "gzip true");
        assertThat(backend.requests()).hasSize(5);
        assertThat(client.get("/spared").body()).isEqualTo("v3");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatSomebodyLoggedInGetsIsStoredOnlyIfMarkedAsShareable(boolean loginFirst) {
        gateway.serve((loginFirst
                        ? cache(new Site().session().login())
                        : cache(new Site()).session().login())
                .app(backend));
        client.loggedInAs(gateway.newUser());
        counting(HOUR);
        assertThat(isCached("/mine")).isFalse();
        counting("Cache-Control: public");
        assertThat(isCached("/ours")).isTrue();
    }

    @Test
    void passwordsAndCookiesKeepPeopleApart() {
        gateway.serve(cache(new Site(), "CacheCookieRules=lang:^(de|fr)$:CACHE\nsid:.*:NOCACHE:LOG")
                .filter("Role", "HeaderDelegationFilter", "/role", "DelegateToBackend=X-Role:HEADER:X-Who")
                .app(backend));
        counting(HOUR);
        assertThat(isCached("/a", Client.basic("ann", "secret"))).isFalse();
        assertThat(isCached("/a")).isTrue();
        assertThat(isCached("/a", Client.basic("ann", "secret"))).isFalse();
        counting();
        assertThat(isCached("/b", "Cookie: own-login=1")).isFalse();
        counting(HOUR, "Vary: X-Role");
        assertThat(isCached("/role", "X-Who: admin")).isFalse();
        counting(
                HOUR,
                "Set-Cookie: sid=secret-id",
                "Set-Cookie: lang=de",
                "Set-Cookie: lang_sid=de",
                "Set-Cookie: lang=xx");
        assertThat(client.get("/c").headers("Set-Cookie")).hasSize(4);
        assertThat(gateway.client().get("/c").headers("Set-Cookie")).containsExactly("lang=de");
        assertThat(log())
                .contains("'lang' is stored for everyone", "'sid' is not stored")
                .doesNotContain("secret-id");
    }

    @Test
    void filesOutliveTheCacheOnlyWhenAskedToAndADamagedOneIsAMiss(@TempDir Path root) throws IOException {
        String[] kept = {"CacheType=file", "FileCache.RootDirectory=" + root, "FileCache.CleanOnStartup=false"};
        serve(kept);
        backend.saying("first");
        client.get("/a");
        backend.saying("second");
        serve(Site.join(kept, "MaxEntries=500"));
        assertThat(client.get("/a").body()).isEqualTo("first");
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.writeString(file, Files.readString(file, ISO_8859_1).replace("first", "worst"), ISO_8859_1);
            }
        }
        assertThat(client.get("/a").body()).isEqualTo("second");
        backend.saying("third");
        assertThat(client.get("/a").body()).isEqualTo("second");
        serve("CacheType=file", "FileCache.RootDirectory=" + root);
        assertThat(client.get("/a").body()).isEqualTo("third");
    }

    @Test
    void whatComesFromAnotherPlaceThanItsUrlIsNotStored() {
        gateway.serve(cache(new Site())
                .with("RewriteFilter", "RequestURI=^/me$:/users/HEADER:X-Who;:PT")
                .app(backend));
        backend.answering(call -> call.reply(200, call.request().target(), "Cache-Control: public, max-age=60"));
        assertThat(client.get("/me", "X-Who: ann").body()).isEqualTo("/users/ann");
        assertThat(client.get("/me", "X-Who: bob").body()).isEqualTo("/users/bob");
    }

    @Test
    void aSideCallNeitherFillsNorReadsTheCache() throws IOException {
        Backend inside = newBackend(0).answering(call -> call.reply(200, "internal", HOUR));
        Site site =
                new Site().filter("Ask", "LuaFilter", "/ask", "Script.InputHeaderFunctionName=ask", "Script=" + """
        function ask(request, response)
          request:setRequestPath('/doc')
          request:getDispatcher('Inside'):forward(request, response)
        end""");
        gateway.serve(cache(site)
                .map("filter", name, "<servlet-name>Inside</servlet-name>")
                .connector("Inside", "", inside)
                .app(backend));
        counting(HOUR);
        assertThat(Stream.of("/ask", "/doc", "/ask", "/doc")
                        .map(target -> client.get(target).body()))
                .containsExactly("internal", "v1", "internal", "v1");
    }

    @Test
    void aResponseThatStartsASessionInTheCookieJarIsNotStored() {
        gateway.serve(cache(new Site().session()).app(backend, "CookieManager=store"));
        counting(HOUR, "Set-Cookie: sid=1");
        assertThat(client.get("/").body() + gateway.client().get("/").body()).isEqualTo("v1v2");
    }

    @Test
    void expiredEntriesAndTheirFilesMakeRoom() throws IOException {
        Path folder = Files.createTempDirectory(gateway.work, "cache");
        serve("CacheType=file", "FileCache.RootDirectory=" + folder, "MaxEntries=3", "MaxLifeTime=2");
        counting("ETag: \"1\"");
        IntStream.range(0, 30).forEach(i -> client.get("/popular" + i % 3));

        assertThat(isCached("/new")).isTrue();
        await().until(() -> {
            try (Stream<Path> files = Files.walk(folder)) {
                return files.noneMatch(Files::isRegularFile);
            }
        });
    }

    @Test
    void aStaleCopyBridgesAnOutageUnlessItForbidsThat() throws IOException {
        serve("FreshnessFromBackend=true");
        for (String directive : List.of("public", "must-revalidate")) {
            backend.saying("kept", "Cache-Control: max-age=0, " + directive, "ETag: \"1\"");
            client.get("/" + directive);
        }
        backend.close();

        assertThat(client.get("/public").body()).isEqualTo("kept");
        assertThat(client.get("/must-revalidate").status()).isEqualTo(502);
    }
}

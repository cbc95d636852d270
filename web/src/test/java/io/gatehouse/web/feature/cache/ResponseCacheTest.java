package io.gatehouse.web.feature.cache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.running.RunningGateway.CacheUse;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResponseCacheTest {
    private static final Content BODY = Content.of("body".getBytes(UTF_8));
    private static final String URL = "https://shop.example:8443/caf%C3%A9/a?x=1";

    @TempDir
    Path folder;

    private static Entry entry(String url) {
        return StoringRulesTest.entry(url, Lifetimes.Mode.FIXED, Audience.ANONYMOUS, 200, "ETag: \"1\" & Vary: A, B")
                .orElseThrow();
    }

    static void store(ResponseCache cache, String url) {
        try (ResponseCache.Claim claim = cache.claim(url)) {
            claim.store(entry(url), BODY);
        }
    }

    private ResponseCache inFiles(String rules, int maxEntries) {
        return new ResponseCache("test", new FileBodyStore(folder, rules, false), maxEntries);
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }

    @Test
    void theFolderNeverKeepsMoreThanMaxEntries() throws IOException {
        ResponseCache cache = inFiles("", 5);
        Parallel.run(4, thread -> {
            IntStream.range(0, 100).forEach(i -> store(cache, "http://a/" + (i * (thread + 1)) % 40));
            return thread;
        });
        assertThat(files()).hasSize(5);
        assertThat(cache.counts()).isEqualTo(new CacheUse("test", 0, 0, 5, 20));
        cache.purge(Purge.parse("*"));
        assertThat(files()).isEmpty();
    }

    @Test
    void largeBodiesInMemoryStayWithinTheHeapsShare() {
        EntryIndex index = new EntryIndex(1000, 100_000, true);
        for (int i = 0; i < 50; i++) {
            index.add(new MemoryBodyStore().put(entry("http://a/" + i), Content.of(new byte[10_000])), () -> false);
        }
        assertThat(index.items().count()).isBetween(5L, 10L);
    }

    @Test
    void anEntryComesBackFromItsFileOnlyUnderTheSameRules() throws IOException {
        store(inFiles("one", 5), URL);
        Path foreign = Files.writeString(folder.resolve("notes.txt"), "not the cache's");
        assertThat(inFiles("one", 5).variants(URL).get(0).entry())
                .usingRecursiveComparison()
                .isEqualTo(entry(URL));
        assertThat(inFiles("two", 5).variants(URL)).isEmpty();
        assertThat(files()).containsExactly(foreign);
    }

    @Test
    void anyChangedByteOrCutMakesAMiss() throws IOException {
        store(inFiles("", 5), URL);
        Path file = files().get(0);
        byte[] whole = Files.readAllBytes(file);
        for (int at = 0; at < whole.length; at++) {
            byte[] changed = whole.clone();
            changed[at] ^= 1;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, at))) {
                Files.write(file, damaged);
                assertThat(inFiles("", 5).variants(URL)).isEmpty();
            }
        }
    }

    @Test
    void aFolderThatCannotBeWrittenCostsOnlyTheEntry() throws IOException {
        Path place = folder.resolve("cache");
        ResponseCache cache = new ResponseCache("test", new FileBodyStore(place, "", true), 5);
        Files.delete(place);
        Files.createFile(place);
        store(cache, URL);
        assertThat(cache.variants(URL)).isEmpty();
        Files.delete(place);
        store(cache, URL);
        assertThat(cache.variants(URL)).hasSize(1);
    }

    @Test
    void whatWasPurgedWhileItWasFetchedIsNotStored() {
        ResponseCache cache = new ResponseCache("test", new MemoryBodyStore(), 5);
        try (ResponseCache.Claim claim = cache.claim(URL)) {
            cache.purge(Purge.parse("/*"));
            claim.store(entry(URL), BODY);
        }
        assertThat(cache.variants(URL)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "*, true",
        "/café/a?x=1, true",
        "/caf%c3%a9/*, true",
        "' HTTP://Shop.example/café/a* ', true",
        "https://shop.example*, true",
        "/café/a, false",
        "https://shop.example, false",
        "https://other.example/*, false"
    })
    void whatAPurgeCovers(String text, boolean covers) {
        assertThat(Purge.parse(text).covers(URL)).isEqualTo(covers);
    }

    @Test
    void aPurgeThatIsNoAddressIsRefused() {
        Stream.of("", "shop.example/a", "/a\0", "/" + "a".repeat(2000))
                .forEach(text -> assertThatThrownBy(() -> Purge.parse(text)).isInstanceOf(InvalidValueException.class));
    }
}

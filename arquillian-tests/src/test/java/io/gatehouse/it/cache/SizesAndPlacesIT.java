package io.gatehouse.it.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where the cache keeps a body, and the sizes at which the cache and the compressor change their ways. */
class SizesAndPlacesIT extends GatewayTest {
    private final String name = "Cache" + UUID.randomUUID();

    private boolean isCached(String path) {
        client.get(path);
        return client.get(path).header("Cache-Status").contains("; hit");
    }

    @ParameterizedTest
    @CsvSource({"file,true", "memory,false"})
    void onlyAFileCacheWritesBodiesToItsFolder(String type, boolean written, @TempDir Path root) throws IOException {
        gateway.serve(new Site()
                .filter(name, "CacheFilter", "/*", "CacheType=" + type, "FileCache.RootDirectory=" + root)
                .app(backend));

        assertThat(isCached("/a")).isTrue();
        try (Stream<Path> files = Files.walk(root)) {
            assertThat(files.anyMatch(Files::isRegularFile)).isEqualTo(written);
        }
    }

    @Test
    void aBodyIsKeptUpToMaxEntrySize() {
        gateway.serve(new Site()
                .filter(name, "CacheFilter", "/*", "CacheType=memory", "MaxEntrySize=5")
                .app(backend));

        backend.saying("12345");
        assertThat(isCached("/fits")).isTrue();
        backend.saying("123456");
        assertThat(isCached("/larger")).isFalse();
    }

    @Test
    void aCompressedBodyHasALengthOnlyIfItFitsTheBuffer() {
        // Files, because a back end may pause; and larger than the container's buffer, which also yields a length.
        Stream.of("usual", "large")
                .forEach(file -> gateway.write("htdocs/sizes/" + file + ".txt", "x".repeat(200_000)));
        String[] stored = {"AlwaysCompress=true", "CompressionLevel=0"};
        gateway.serve(new Site()
                .filter("Usual", "DeflateFilter", "/sizes/usual.txt", stored)
                .filter("Large", "DeflateFilter", "/sizes/large.txt", Site.join(stored, "CompressionBufferSize=300000"))
                .servlet("Files", "DefaultServlet", "/*"));

        Message usual = client.get("/sizes/usual.txt", "Accept-Encoding: gzip");
        Message large = client.get("/sizes/large.txt", "Accept-Encoding: gzip");

        assertThat(List.of(usual, large)).allMatch(response -> "gzip".equals(response.header("Content-Encoding")));
        assertThat(usual.header("Content-Length")).isNull();
        assertThat(large.header("Content-Length")).isNotNull();
    }
}

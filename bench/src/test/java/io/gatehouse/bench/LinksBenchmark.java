package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.DokuWiki;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Daemon;
import io.gatehouse.web.feature.urlencryption.LinkWork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** URL encryption on one core, on pages that DokuWiki renders for the occasion. */
class LinksBenchmark {
    private static final String USUAL = "XCHACHA20_POLY1305";

    @TempDir
    Path folder;

    private Path pages;

    @Test
    void rewrite() throws Exception {
        pages = renderPages();
        double megabytes = Files.size(pages) / 1e6;
        double scans = perSecond("scan", USUAL);
        Figures.add("HTML scanned", scans * megabytes, "MB/s");
        Figures.add("HTML scanned / parsed by jsoup", scans / perSecond("parseWithJsoup", USUAL), "x");
        Figures.add("HTML scanned, with all links encrypted", perSecond("scanAndEncrypt", USUAL) * megabytes, "MB/s");
        Figures.add(
                "HTML scanned, with all links moved into a mount",
                perSecond("scanAndMount", USUAL) * megabytes,
                "MB/s");
        for (String format : List.of(USUAL, "AES_CTR_HMAC", "AES_SIV")) {
            Figures.add("Links encrypted with " + format, perSecond("encryptOneLink", format), "a second");
        }
        LinkWork work = new LinkWork();
        work.pages = pages.toString();
        work.format = USUAL;
        work.load();
        long[] heaps = work.heapAfter(1_000_000, 500_000_000);
        Figures.add("Heap after 500 MB of one page / after 1 MB", heaps[1] / (double) heaps[0], "x");
    }

    private Path renderPages() throws IOException {
        StringBuilder html = new StringBuilder();
        try (Daemon wiki = DokuWiki.start(folder)) {
            Files.copy(
                    Path.of("/var/lib/dokuwiki/data/pages/wiki/syntax.txt"), folder.resolve("data/pages/syntax.txt"));
            for (String action : List.of("show", "edit", "index", "media", "recent")) {
                Message page = new Client(wiki.port(), null).get("/doku.php?id=syntax&do=" + action);
                assertThat(page.body()).contains("</html>");
                html.append(page.body());
            }
        }
        return Files.writeString(folder.resolve("pages.html"), html, ISO_8859_1);
    }

    private double perSecond(String method, String format) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include("LinkWork\\." + method + "$")
                        .param("pages", pages.toString())
                        .param("format", format)
                        .forks(1)
                        .warmupIterations(Scale.of(10))
                        .warmupTime(TimeValue.seconds(1))
                        .measurementIterations(Scale.of(4))
                        .measurementTime(TimeValue.seconds(1))
                        .shouldFailOnError(true)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getScore();
    }
}

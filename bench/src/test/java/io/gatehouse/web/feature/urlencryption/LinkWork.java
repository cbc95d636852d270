package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.tokens.links.LinkCipher.Format;
import io.gatehouse.web.feature.proxy.MountWork;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jsoup.Jsoup;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What JMH measures of URL encryption. It lies in that package to reach the classes that the filter uses. */
@State(Scope.Thread)
public class LinkWork {
    private static final int PIECE = 16 << 10;
    private static final WebUrl DOCUMENT = new WebUrl("https://localhost", "/doku.php", null, "", WebUrl.Form.ABSOLUTE);

    /** A file of HTML. */
    @Param("")
    public String pages = "";

    @Param("XCHACHA20_POLY1305")
    public String format = "";

    private byte[] html;
    private PageLinks.Site site;
    private PageLinks links;
    private List<String> urls;
    private int next;

    @Setup
    public void load() throws IOException {
        html = Files.readAllBytes(Path.of(pages));
        UrlPatterns none = new UrlPatterns(List.of());
        List<byte[]> keys = List.of(Secrets.randomBytes(32));
        LinkPolicy policy = new LinkPolicy(
                UrlMode.ENCRYPTED,
                QueryRule.parse("encrypted"),
                List.of(),
                Set.of(),
                none,
                none,
                Format.valueOf(format),
                false,
                false,
                EncryptionParameters.Proof.ENCRYPTED,
                false,
                new UrlKeys(() -> keys, List.of("key")));
        Coverage.Spot everywhere = new Coverage.Spot(policy, 0, "", false);
        site = new PageLinks.Site(List.of(), path -> everywhere, () -> "");
        links = new PageLinks(site, DOCUMENT, true);
        urls = Jsoup.parse(new String(html, UTF_8)).select("a[href^=/]").eachAttr("href");
    }

    private void feed(OutputStream stage) throws IOException {
        for (int at = 0; at < html.length; at += PIECE) {
            stage.write(html, at, Math.min(PIECE, html.length - at));
        }
    }

    /** Finds and resolves every URL, and encrypts none. */
    @Benchmark
    public void scan() throws IOException {
        try (OutputStream stage = open(new PageLinks.Site(List.of(), path -> null, () -> ""))) {
            feed(stage);
        }
    }

    @Benchmark
    public void scanAndEncrypt() throws IOException {
        try (OutputStream stage = open(site)) {
            feed(stage);
        }
    }

    @Benchmark
    public void scanAndMount() throws IOException {
        try (OutputStream stage = MountWork.open()) {
            feed(stage);
        }
    }

    /** The peer. */
    @Benchmark
    public Object parseWithJsoup() {
        return Jsoup.parse(new String(html, UTF_8));
    }

    @Benchmark
    public String encryptOneLink() {
        next = (next + 1) % urls.size();
        return links.rewrite(urls.get(next), UTF_8);
    }

    private static OutputStream open(PageLinks.Site site) {
        return HtmlUrls.open(
                new PageLinks(site, DOCUMENT, true),
                new PageText("text/html; charset=utf-8"),
                false,
                OutputStream.nullOutputStream());
    }

    /** The live heap in the middle of one endless page, after each of these numbers of bytes. */
    public long[] heapAfter(long... sizes) throws IOException {
        long[] heaps = new long[sizes.length];
        try (OutputStream stage = open(site)) {
            long fed = 0;
            for (int i = 0; i < sizes.length; i++) {
                for (; fed < sizes[i]; fed += html.length) {
                    feed(stage);
                }
                System.gc();
                heaps[i] = Runtime.getRuntime().totalMemory()
                        - Runtime.getRuntime().freeMemory();
            }
        }
        return heaps;
    }
}

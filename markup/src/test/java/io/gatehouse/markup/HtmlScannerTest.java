package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.testing.Rewritten;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Random;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HtmlScannerTest {
    private static final Links MARK = (url, charset) -> url.startsWith("u") ? "[" + url.strip() + "]" : null;
    private static final String[] MARKUP = {
        "<",
        ">",
        "</",
        "/",
        "=",
        "\"",
        "'",
        " ",
        "\n",
        "<!--",
        "-->",
        "--!>",
        "-",
        "<!",
        "<?",
        "<script>",
        "</script>",
        "</SCRIPT ",
        "<script",
        "<textarea>",
        "</textarea>",
        "<title>",
        "</title>",
        "<style>",
        "</style>",
        "<p",
        "<img",
        " alt",
        "x",
        "&amp;",
        "\u00e9",
        "\u00ff"
    };
    private static final String[] URLS = {
        " src=u1", " src='u2'", " SRC=\"u3\"", "<img src=u4>", "url(u5)", "@import 'u6'"
    };

    private static Rewritten.Stage scanner(int maxTag) {
        return out -> {
            PageText text = new PageText(null);
            return new HtmlScanner(
                    new HtmlHandler() {
                        @Override
                        public void startTag(Tag tag) {
                            UrlAttributes.rewrite(tag, MARK, text);
                        }

                        @Override
                        public OutputStream style(OutputStream to) {
                            return new CssScanner(MARK, text, to);
                        }
                    },
                    false,
                    maxTag,
                    out);
        };
    }

    /** Brackets stand around the URLs that must be found. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "<A HREF = '[u1]' title='u2' ping=\"[u3] [u4]\"><div href='u5' data='u6'><object data='[u7]'>",
                "<img srcset='[u1] 1x, [u2,b] 640w,[u3], [u4] (a,u5) 2x' alt='<a href=\"u6\">'>",
                "<!-- <img src='u1'> --><img src='[u2]'><!--><img src='[u3]'><!-- --!><img src='[u4]'><?x <img src='u5'>",
                "<textarea><img src='u1'></textareas></TEXTAREA ><img src='[u2]'><title><img src='u3'></title>",
                "<script src='[u1]'>\"<img src='u2'>\"<!--<script></script><img src='u3'>--></script><img src='[u4]'>",
                "<svg><title/><script/><![CDATA[ > <img src='u1'> ]]><use xlink:href='[u2]' fill='url([u3])'/></svg>",
                "<p style='background:URL(\"[u1]\"); content:\"url(u2)\"'><video poster='[u3]'><q cite='[u4]'>",
                "<style>@import '[u1]' x;/* url(u2) */a{b:url( [u3]);c:myurl(u4);d:'u5';e:image-set('[u6]' type('u7'),url('[u8]'),'[u9]')}</style>url(u0)",
                "<plaintext></plaintext><img src='u1'>"
            })
    void findsUrlsWhereABrowserDoes(String marked) throws IOException {
        assertThat(Rewritten.whole(scanner(999), marked.replaceAll("\\[(u[\\w,]+)]", "$1")))
                .isEqualTo(marked);
    }

    @Test
    void referencesAndEscapesAreReadAndWritten() throws IOException {
        assertThat(Rewritten.whole(
                        scanner(999), "<img src=u?a&amp;b&copy=1&#x27;&eacute; x><style>a{b:url(\\75 \\))}</style>"))
                .isEqualTo("<img src=\"[u?a&amp;b&amp;copy=1'&#233;]\" x><style>a{b:url([u\\000029])}</style>");
    }

    @Test
    void aTagBeyondTheLimitPassesAsItIs() throws IOException {
        String huge = "<img alt='" + ">".repeat(70_000) + "' src='u1'>";
        assertThat(Rewritten.whole(scanner(999), huge + "<img src='u2'>")).isEqualTo(huge + "<img src='[u2]'>");
    }

    @Test
    void theOutputDoesNotDependOnChunkBoundaries() throws IOException {
        Random random = new Random(6);
        for (int i = 0; i < 4000; i++) {
            String page = Rewritten.soup(
                    random,
                    40,
                    Stream.of(MARKUP, URLS, new String[] {"<svg>", "<![CDATA[", "]]>", "\\", "/*", "*/", ")"})
                            .flatMap(Stream::of)
                            .toArray(String[]::new));
            Rewritten.Stage stage = scanner(i % 2 == 0 ? 30 : 999);
            int most = 1 + random.nextInt(12);
            assertThat(Rewritten.inPieces(stage, page, () -> 1 + random.nextInt(most)))
                    .as(page)
                    .isEqualTo(Rewritten.whole(stage, page));
        }
    }

    @Test
    void aPageWithoutUrlsComesOutByteForByte() throws IOException {
        Random random = new Random(7);
        for (int i = 0; i < 3000; i++) {
            byte[] noise = new byte[20];
            random.nextBytes(noise);
            String page = Rewritten.soup(random, 30, MARKUP)
                    + new String(noise, ISO_8859_1)
                    + Rewritten.soup(random, 9, MARKUP);
            assertThat(Rewritten.inPieces(scanner(999), page, () -> 1 + random.nextInt(40)))
                    .isEqualTo(page);
        }
    }

    @Test
    void anotherParserSeesExactlyTheRewrittenImages() throws IOException {
        Random random = new Random(8);
        String[] pieces = Stream.concat(Stream.of(MARKUP), Stream.of(URLS).limit(4))
                .filter(piece -> !piece.contains("title") && !piece.contains("textarea"))
                .toArray(String[]::new);
        for (int i = 0; i < 4000; i++) {
            String page = "<body>" + Rewritten.soup(random, 25, pieces);
            Document before = Jsoup.parse(page);
            Document after = Jsoup.parse(Rewritten.whole(scanner(999), page));
            assertThat(after.select("img[src^=u]")).as(page).isEmpty();
            assertThat(after.select("img").size() + after.text())
                    .as(page)
                    .isEqualTo(before.select("img").size() + before.text());
        }
    }

    @Test
    void patternsMatchAcrossChunksAndKeepWhatSurroundsTheUrl() throws IOException {
        Rewritten.Stage stage = out -> new PatternScanner(
                PatternScanner.Rule.parse("(%f[%w]go%()(.-)(%)) => false true false"), MARK, new PageText(null), out);
        String script = "go( 'u1#top' ) ago(u2) go(\"u\\/3\")\n".repeat(2000);
        assertThat(Rewritten.inPieces(stage, script, () -> 777))
                .isEqualTo("go( '[u1]#top' ) ago(u2) go(\"[u\\/3]\")\n".repeat(2000));
    }

    @Test
    void anEscapedQuoteStaysEscaped() throws IOException {
        Rewritten.Stage stage = out -> new PatternScanner(
                PatternScanner.Rule.parse("(go%(')(.-)(') => false true false"), MARK, new PageText(null), out);
        assertThat(Rewritten.whole(stage, "go('u?\\';x')")).isEqualTo("go('u?\\';x')");
    }

    @Test
    void aPatternThatRunsAwayIsStopped() {
        Rewritten.Stage stage = out ->
                new PatternScanner(PatternScanner.Rule.parse("(.-.-.-x) => true"), MARK, new PageText(null), out);
        assertThatThrownBy(() -> Rewritten.whole(stage, "a".repeat(9000))).hasMessageContaining("too complex");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {"5; URL = 'u1' x|5; URL = '[u1]' x", "0,u1|0,[u1]", "5|5", "u1|u1"})
    void refreshHasOneUrl(String value, String expected) {
        assertThat(UrlLists.refresh(value, MARK, UTF_8)).isEqualTo(expected);
    }
}

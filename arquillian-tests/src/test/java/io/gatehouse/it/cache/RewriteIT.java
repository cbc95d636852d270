package io.gatehouse.it.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The RewriteFilter. */
class RewriteIT extends GatewayTest {
    private static final String HTML = "Content-Type: text/html";

    private Site rewriting(String... parameters) {
        return new Site().with("RewriteFilter", parameters).app(backend);
    }

    @Test
    void theFirstMatchingRuleMovesTheRequestAndNoFilterIsSkipped() throws IOException {
        Backend other = newBackend(0);
        gateway.serve(rewriting("""
                        RequestURI=Condition:HEADER:X-Beta:yes
                        ^/old/(.*):/beta/$1:F
                        ^/old/(.*):/new/$1:PT
                        ^/new/:/never/:PT
                        ^/moved/(.*):https://example.org:8443/$1:R=301
                        ^/go(/.*):$1:R
                        ^/side/(.*):/new/$1:S=Other""")
                .connector("Other", "", other)
                .tracer("New", "/new/*")
                .tracer("OfOther", "")
                .map("filter", "OfOther", "<servlet-name>Other</servlet-name>"));
        Message moved = received(client.get("/%6Fld/a%20b?x=%2B"));
        assertThat(moved.target() + " " + moved.header("X-Trail")).isEqualTo("/new/a%20b?x=%2B New");
        assertThat(received(client.get("/old/a", "X-Beta: yes")).target()).isEqualTo("/beta/a");
        Message redirect = client.get("/moved/a?b");
        assertThat(redirect.status() + " " + redirect.location()).isEqualTo("301 https://example.org:8443/a?b");
        assertThat(client.get("/go/there").status()).isEqualTo(302);
        client.get("/side/a");
        assertThat(other.last().target() + " " + other.last().header("X-Trail")).isEqualTo("/new/a New,OfOther");
    }

    @Test
    void headersAreRewrittenLineByLine() {
        gateway.serve(rewriting(
                "RequestHeader=Referer:^https\\://[^/]+:http\\://inside\nX-Debug:.*:",
                "ResponseHeader=Link:inside:ENV:SERVER_NAME;:PT"));
        backend.saying("ok", "Link: <//inside/a>", "Link: <//inside/b>");
        Message response = client.get("/", "Referer: https://outside/x", "X-Debug: 1");
        assertThat(response.headers("Link")).containsExactly("<//localhost/a>", "<//localhost/b>");
        assertThat(backend.last().header("Referer") + " " + backend.last().header("X-Debug"))
                .isEqualTo("http://inside/x null");
    }

    @Test
    void aCompressedReplyIsDecodedBeforeTheRulesSeeIt() {
        gateway.serve(new Site()
                .with("DeflateFilter", "AlwaysCompress=true")
                .with(
                        "RewriteFilter",
                        "ResponseBody=http\\://inside(/\\w+):https\\://outside$1:PT",
                        "ResponseBody.Mode=replacement")
                .app(backend));
        for (String coding : List.of("gzip", "deflate")) {
            backend.saying(
                    Codings.pack(coding, "caf\u00e9 http://inside/a\r\nhttp://inside/b"),
                    HTML,
                    "Content-Encoding: " + coding);
            assertThat(Codings.unpack(client.get("/", "Accept-Encoding: gzip, zstd")))
                    .isEqualTo("caf\u00e9 https://outside/a\r\nhttps://outside/b");
            assertThat(backend.last().header("Accept-Encoding")).doesNotContain("zstd");
        }
        backend.saying("http://inside/a", "Content-Type: image/png");
        assertThat(client.get("/").body()).isEqualTo("http://inside/a");
    }

    @Test
    void modesAndTypesChooseWhatTheRulesSeeAndValuesStayText() {
        gateway.serve(rewriting(
                "ResponseBody=<!--.*?-->:HEADER:X-Name;",
                "ResponseBody.Mode=document",
                "ResponseBody.ContentTypes=text/html",
                "RequestBody=^secret$:hidden!\nb\\nc:joined",
                "RequestBody.ContentTypes=text/csv"));
        backend.saying("a<!--\n-->b", HTML, "Cache-Control: public");
        Message page = client.get("/", "X-Name: <b>");
        assertThat(page.body()).isEqualTo("a&lt;b&gt;b");
        assertThat(page.header("Cache-Control")).contains("private");
        backend.saying("a<!---->b", "Content-Type: text/plain");
        assertThat(client.send("PUT", "/", "secret\r\nb\nc", "Content-Type: text/csv")
                        .body())
                .isEqualTo("a<!---->b");
        assertThat(backend.last().body()).isEqualTo("hidden!\r\nb\nc");
        client.send("PUT", "/", "secret", "Content-Type: text/plain");
        assertThat(backend.last().body()).isEqualTo("secret");
        gateway.serve(rewriting("RequestBody=b\\nc:joined", "RequestBody.Mode=document"));
        client.send("PUT", "/", "ab\ncd", "Content-Type: application/json");
        assertThat(backend.last().body()).isEqualTo("ajoinedd");
    }
}

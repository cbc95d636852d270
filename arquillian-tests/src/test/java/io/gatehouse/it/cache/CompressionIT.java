package io.gatehouse.it.cache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.junit.jupiter.api.Test;

/** The DeflateFilter and the InflateFilter. */
class CompressionIT extends GatewayTest {
    private static final String TEXT =
            IntStream.range(0, 1500).mapToObj(i -> "line " + i * i + "\n").collect(Collectors.joining());
    private static final String PLAIN = "Content-Type: text/plain; charset=utf-8";
    private static final String GZIP = "Accept-Encoding: gzip";
    private static final String PAGE = "Accept: text/html,*/*";

    private void deflating(String... parameters) {
        gateway.serve(new Site()
                .with("DeflateFilter", Site.join(parameters, "AlwaysCompress=true"))
                .app(backend));
    }

    @Test
    void compressesWithWhatTheClientPrefers() {
        deflating();
        backend.saying(TEXT, PLAIN, "Vary: Origin", "Accept-Ranges: bytes");
        Map.of(
                        "gzip, deflate, br",
                        "br",
                        "br;q=0.1, gzip;q=0.5",
                        "gzip",
                        "gzip;q=0, deflate",
                        "deflate",
                        "zstd",
                        "null")
                .forEach((accepted, coding) -> {
                    Message response = client.get("/", "Accept-Encoding: " + accepted);
                    assertThat(String.valueOf(response.header("Content-Encoding")))
                            .isEqualTo(coding);
                    assertThat(Codings.unpack(response)).isEqualTo(TEXT);
                    assertThat(response.headers("Vary")).containsExactly("Origin, Accept-Encoding");
                    assertThat(response.header("Accept-Ranges") != null).isEqualTo(coding.equals("null"));
                });
    }

    @Test
    void levelsTypesAndTheBufferHaveTheirEffect() {
        gateway.serve(new Site()
                .filter(
                        "Low",
                        "DeflateFilter",
                        "/low",
                        "AlwaysCompress=true",
                        "CompressContentType=application/*",
                        "CompressionLevel=0",
                        "Brotli.Quality=0",
                        "CompressionBufferSize=100000")
                .filter(
                        "Usual",
                        "DeflateFilter",
                        "/usual",
                        "AlwaysCompress=true",
                        "CompressContentType=application/json")
                .app(backend));
        String body = TEXT.repeat(4);
        backend.saying(body, "Content-Type: application/json");
        assertThat(client.get("/low", GZIP).body().length()).isGreaterThan(body.length());
        assertThat(client.get("/usual", GZIP).body().length()).isLessThan(body.length() / 2);
        assertThat(client.get("/low", "Accept-Encoding: br").body().length())
                .isGreaterThan(
                        client.get("/usual", "Accept-Encoding: br").body().length());
        backend.saying(TEXT.substring(0, 6000), "Content-Type: application/json");
        assertThat(client.get("/low", GZIP).header("Content-Length")).isNotNull();
        backend.saying(TEXT, PLAIN);
        assertThat(client.get("/usual", GZIP).body()).isEqualTo(TEXT);
    }

    @Test
    void anUnchangedResourceGives304ThoughItsTagHasASuffix() {
        deflating();
        backend.answering(call -> {
            if ("\"v1\"".equals(call.request().header("If-None-Match"))) {
                call.head(304, "ETag: \"v1\"");
            } else {
                call.reply(200, TEXT, PLAIN, "ETag: \"v1\"");
            }
        });
        String tag = client.get("/", GZIP).header("ETag");
        assertThat(tag).isEqualTo("\"v1~gzip\"");
        Message again = client.get("/", GZIP, "If-None-Match: " + tag);
        assertThat(again.status() + " " + again.header("ETag") + " " + again.header("Vary"))
                .isEqualTo("304 " + tag + " Accept-Encoding");
        assertThat(client.get("/", "If-None-Match: " + tag).body()).isEqualTo(TEXT);
        client.send("PUT", "/", "x", "If-Match: " + tag);
        assertThat(backend.last().header("If-Match")).isEqualTo("\"v1\"");
    }

    @Test
    void partialBodilessUntransformableAndEncodedRepliesAreLeftAlone() {
        deflating();
        backend.answering(call -> call.reply(206, "234", PLAIN, "Content-Range: bytes 2-4/10"));
        assertThat(client.get("/", GZIP, "Range: bytes=2-4").body()).isEqualTo("234");
        backend.answering(call -> call.head(204, PLAIN));
        assertThat(client.get("/", GZIP).header("Content-Encoding")).isNull();
        backend.saying("", PLAIN);
        assertThat(client.get("/", GZIP).body()).isEmpty();
        backend.saying(TEXT, PLAIN);
        assertThat(client.send("HEAD", "/", "", GZIP).header("Content-Encoding"))
                .isNull();
        backend.saying(TEXT, PLAIN, "Cache-Control: public, No-Transform");
        assertThat(client.get("/", GZIP).body()).isEqualTo(TEXT);
        backend.saying(Codings.pack("deflate", TEXT), PLAIN, "Content-Encoding: deflate");
        assertThat(client.get("/", GZIP + ", deflate").body()).isEqualTo(Codings.pack("deflate", TEXT));
    }

    @Test
    void whatHasArrivedIsReadableBeforeTheRestComesAndABreakStaysVisible() throws IOException, DataFormatException {
        deflating();
        CountDownLatch read = new CountDownLatch(1);
        backend.answering(call -> {
            call.head(200, PLAIN, "Transfer-Encoding: chunked");
            call.chunk("first");
            read.await();
            call.socket().close();
        });
        try (Client.Open open = client.open("GET", "/", "", "Accept-Encoding: deflate")) {
            Inflater inflater = new Inflater();
            inflater.setInput(Message.readChunk(open.in()).getBytes(ISO_8859_1));
            byte[] text = new byte[100];
            assertThat(new String(text, 0, inflater.inflate(text), ISO_8859_1)).isEqualTo("first");
            read.countDown();
            assertThatThrownBy(() -> Message.readChunk(open.in())).isInstanceOf(IOException.class);
        }
    }

    @Test
    void brotliStreamsToo() throws IOException {
        deflating();
        backend.answering(call -> {
            call.head(200, PLAIN, "Transfer-Encoding: chunked");
            call.chunk("first");
        });
        try (Client.Open open = client.open("GET", "/", "", "Accept-Encoding: br")) {
            assertThat(Codings.startOfBrotli(Message.readChunk(open.in()))).isEqualTo("first");
            // Closing a TLS socket waits for the other side.
            backend.dropConnections();
        }
    }

    @Test
    void onlyPageNavigationsAreMeasuredAndOnlySlowClientsGetCompression() {
        gateway.serve(new Site()
                .with(
                        "DeflateFilter",
                        "BandwidthThreshold=500",
                        "DataAmount=20000",
                        "CookieLifetime=77",
                        "NoInterceptionPattern=^/sso ^/pay")
                .app(backend));
        backend.saying(TEXT, PLAIN);
        Message page = gateway.client().get("/?a=''b'", GZIP, PAGE);
        assertThat(page.body().length()).isBetween(20_000, 30_000);
        assertThat(page.header("Set-Cookie")).contains("Max-Age=77");
        assertThat(page.header("Cache-Control")).isEqualTo("no-store");
        assertThat(page.body()).contains("href=\"?a=&#39;&#39;b&#39;&amp;gatehouse-bandwidth=unknown\"");
        assertThat(backend.requests()).isEmpty();
        assertThat(List.of(
                        client.get("/", GZIP, "Accept: */*"),
                        client.get("/", GZIP, PAGE, "Sec-Fetch-Mode: cors"),
                        client.get("/", GZIP, PAGE, "Sec-Fetch-Mode: navigate", "Sec-Fetch-Dest: iframe"),
                        client.post("/", "a=1", GZIP, PAGE),
                        client.get("/pay/back", GZIP, PAGE),
                        client.get("/", GZIP, PAGE, "Cookie: gatehouse-bandwidth=499"),
                        client.get("/?a=1&gatehouse-bandwidth=unknown", GZIP, PAGE)))
                .allMatch(response -> "gzip".equals(response.header("Content-Encoding")));
        assertThat(backend.last().target()).isEqualTo("/?a=1");
        assertThat(client.get("/", GZIP, PAGE, "Cookie: gatehouse-bandwidth=500")
                        .body())
                .isEqualTo(TEXT);
        assertThat(backend.last().header("Cookie")).isNull();
    }

    @Test
    void aBrowserMeasuresOnceAndThenShowsThePage() {
        gateway.serve(new Site()
                .with("DeflateFilter", "BandwidthThreshold=2000000000")
                .app(backend));
        backend.saying("<p>Arrived</p>", "Content-Type: text/html");
        try (Chromium browser = new Chromium()) {
            browser.driver.get(client.origin() + "/page?x=1#part");
            browser.awaitText("Arrived");
            assertThat(browser.driver.getCurrentUrl()).endsWith("/page?x=1#part");
            assertThat(browser.driver
                            .manage()
                            .getCookieNamed("gatehouse-bandwidth")
                            .getValue())
                    .matches("[1-9]\\d+");
            assertThat(browser.driver.executeScript(
                            "return performance.getEntriesByType('navigation')[0].encodedBodySize"))
                    .isNotEqualTo((long) "<p>Arrived</p>".length());
        }
    }

    @Test
    void anUnpackedReplysHeadersMatchItsBytes() {
        gateway.serve(new Site()
                .with("InflateFilter", "InflateResponse.ContentTypes=text/plain", "BuffSize=100000")
                .app(backend));
        for (String coding : List.of("gzip", "deflate", "br")) {
            backend.saying(Codings.pack(coding, TEXT), PLAIN, "Content-Encoding: " + coding, "ETag: \"1\"");
            Message response = client.get("/", GZIP);
            assertThat(response.body()).isEqualTo(TEXT);
            assertThat(response.header("Content-Encoding")).isNull();
            assertThat(response.header("Content-Length")).isEqualTo(String.valueOf(TEXT.length()));
            assertThat(response.header("ETag")).isEqualTo("W/\"1\"");
        }
        backend.saying(Codings.pack("gzip", TEXT), "Content-Type: image/svg+xml", "Content-Encoding: gzip");
        assertThat(client.get("/", GZIP).header("Content-Encoding")).isEqualTo("gzip");
        backend.saying(Codings.pack("gzip", "0".repeat(20 << 20)), PLAIN, "Content-Encoding: gzip");
        assertThatThrownBy(() -> client.get("/", GZIP)).isInstanceOf(UncheckedIOException.class);
        assertThat(log()).contains("expands more than 200 times");
        backend.saying("ok");
        client.send("PUT", "/", "as it is", "Content-Encoding: gzip");
        assertThat(backend.last().header("Content-Encoding")).isEqualTo("gzip");
    }

    @Test
    void aRequestIsUnpackedWithinLimits() {
        gateway.serve(new Site()
                .filter("Small", "InflateFilter", "/small", "InflateRequest=true", "InflateRequest.MaxSize=100")
                .filter("Usual", "InflateFilter", "/usual", "InflateRequest=true", "InflateResponse=false")
                .app(backend));
        for (String coding : List.of("gzip", "deflate", "br")) {
            Message request =
                    received(client.send("PUT", "/usual", Codings.pack(coding, TEXT), "Content-Encoding: " + coding));
            assertThat(request.body()).isEqualTo(TEXT);
            assertThat(request.header("Content-Encoding") + " " + request.header("Content-Length"))
                    .isEqualTo("null " + TEXT.length());
        }
        String packed = Codings.pack("gzip", TEXT);
        assertThat(Stream.of(
                                client.send("PUT", "/small", packed, "Content-Encoding: gzip"),
                                client.send(
                                        "PUT",
                                        "/usual",
                                        Codings.pack("gzip", "0".repeat(15 << 20)),
                                        "Content-Encoding: gzip"),
                                client.send("PUT", "/usual", packed.substring(0, 500), "Content-Encoding: gzip"),
                                client.send("PUT", "/usual", packed, "Content-Encoding: zstd"))
                        .map(Message::status))
                .containsExactly(413, 413, 400, 415);
        assertThat(backend.requests()).hasSize(3);
        backend.saying(packed, "Content-Encoding: gzip");
        assertThat(client.get("/usual", GZIP).body()).isEqualTo(packed);
    }
}

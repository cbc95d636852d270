package io.gatehouse.it.routing;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Static files and error pages. */
class FilesAndErrorsIT extends GatewayTest {

    @Test
    void filesAreServedWithRangesAndConditions() {
        gateway.write("htdocs/files/digits.own", "0123456789");
        gateway.serve(new Site()
                .raw("<mime-mapping><extension>own</extension><mime-type>text/x-own</mime-type></mime-mapping>")
                .servlet("Files", "DefaultServlet", "/files/*"));
        String path = "/files/digits.own";
        Message whole = client.get(path);
        assertThat(whole.body() + whole.header("Content-Type")).isEqualTo("0123456789text/x-own");
        Map.of(
                        "bytes=2-4",
                        "206 234",
                        "bytes=7-",
                        "206 789",
                        "bytes=-2",
                        "206 89",
                        "bytes=8-99",
                        "206 89",
                        "bytes=10-",
                        "416 ",
                        "bytes=0-1,4-5",
                        "200 0123456789")
                .forEach((range, answer) -> assertThat(client.get(path, "Range: " + range))
                        .extracting(got -> got.status() + " " + got.body())
                        .isEqualTo(answer));
        assertThat(client.get(path, "Range: bytes=2-4").header("Content-Range")).isEqualTo("bytes 2-4/10");
        assertThat(client.get(path, "Range: bytes=2-4", "If-Range: \"other\"").status())
                .isEqualTo(200);
        assertThat(client.get(path, "If-None-Match: " + whole.header("ETag")).status())
                .isEqualTo(304);
        assertThat(client.get(path, "If-Modified-Since: " + whole.header("Last-Modified"))
                        .status())
                .isEqualTo(304);
        assertThat(client.get(path, "If-Match: \"other\"").status()).isEqualTo(412);
    }

    @Test
    void nothingPrivateOrOutsideIsServed() throws IOException {
        gateway.write("doc/open.txt", "open");
        gateway.write("doc/.env", "secret");
        Path outside = gateway.write("outside.txt", "secret");
        Files.deleteIfExists(gateway.config.resolve("doc/link.txt"));
        Files.createSymbolicLink(gateway.config.resolve("doc/link.txt"), outside);
        gateway.serveHosts(
                "",
                "<Host name='localhost'><Context docBase='doc'/></Host>",
                Map.of("doc", new Site().servlet("Files", "DefaultServlet", "/f/*", "MappingType=pathinfo")));
        assertThat(client.get("/f/open.txt").body() + client.get("/open.txt").body())
                .isEqualTo("openopen");
        Stream.of(
                        "/f/WEB-INF/web.xml",
                        "/f/web-inf/web.xml",
                        "/f/%57EB-INF;x/web.xml",
                        "/f/../outside.txt",
                        "/f/link.txt",
                        "/f/.env",
                        "/link.txt",
                        "/f/")
                .forEach(path -> assertThat(client.get(path).status()).as(path).isIn(400, 404));
    }

    @Test
    void theDefaultServletHasAnEntryAndAFallback() {
        gateway.write("htdocs/index.html", "the app");
        gateway.serve(new Site()
                .servlet(
                        "Spa",
                        "DefaultServlet",
                        "/spa/*",
                        "EntryURI=/spa/home",
                        "NoMatchFile=index.html",
                        "NoMatchFile.StatusCode=404")
                .servlet("Closed", "DefaultServlet", "/closed/*", "MappingType=pathinfo", "StatusCode=503"));
        assertThat(client.get("/spa/").location()).isEqualTo("/spa/home");
        assertThat(Stream.of("/spa/any", "/closed/index.html").map(client::get).map(got -> got.status() + got.body()))
                .containsExactly("404the app", "503the app");
    }

    @Test
    void anErrorPageAnswersTheGatewaysOwnRefusals() {
        gateway.write("htdocs/missing.html", "<p>not here: TRANSFER_ID</p>");
        gateway.serve(new Site()
                .raw("<error-page><error-code>404</error-code><location>/missing.html</location></error-page>"));
        Message response = client.get("/nothing");
        assertThat(response.status() + response.body())
                .isEqualTo("404<p>not here: " + response.header("X-Request-Id") + "</p>");
    }

    @Test
    void theErrorFilterReplacesWithAFileAServletOrARedirect() throws IOException {
        gateway.write("htdocs/sorry.html", "sorry @id@");
        Backend pages = newBackend(0)
                .answering(call -> call.reply(200, "page " + call.request().target()));
        backend.answering(call ->
                call.reply(Integer.parseInt(call.request().target().substring(1)), "a stack trace", "X-Inner: 1"));
        gateway.serve(new Site()
                .with("ErrorFilter", "PlaceHolders=@id@:TRANSFER_ID", """
                        StatusCode=Condition:HEADER:Accept:json
                        500:file:/sorry.html:keep-header:reset-status-code
                        500,502:file:/sorry.html
                        404:Pages:/gone
                        410:Pages:/gone:keep-status-code
                        403:redirect:https://help.example/why""")
                .connector("Pages", "", pages)
                .servlet("Down", "HttpConnectorServlet", "/down", "InetAddress=127.0.0.1:" + Programs.freePort())
                .app(backend));
        Message file = client.get("/500");
        assertThat(file.status() + file.body() + file.header("X-Inner"))
                .isEqualTo("500sorry " + file.header("X-Request-Id") + null);
        assertThat(client.get("/500", "Accept: application/json"))
                .matches(kept -> kept.status() == 200 && "1".equals(kept.header("X-Inner")));
        assertThat(client.get("/down").body()).startsWith("sorry");
        assertThat(Stream.of("/404", "/410", "/409").map(client::get).map(got -> got.status() + got.body()))
                .containsExactly("200page /gone", "410page /gone", "409a stack trace");
        assertThat(client.get("/403").location()).isEqualTo("https://help.example/why");
    }
}

package io.gatehouse.it.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class RewritingIT extends LinksTest {
    private static String packed(String coding, String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = coding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
            out.write(text.getBytes(ISO_8859_1));
        }
        return bytes.toString(ISO_8859_1);
    }

    @Test
    void eachCandidateOfASrcsetIsRewrittenAgainstTheBase() {
        serve("Encryption_MyHosts=https://alias.example");
        assertThat(
                        followed(
                                page(
                                        "<base href='../img/'><img srcset='a.png 640w, b.png?x=1&amp;y 2x' src='/elsewhere.png'><a href='../../c'><a href='d#e'>")))
                .isEqualTo(
                        "<base href='[/app/img/]'><img srcset='[/app/img/a.png] 640w, [/app/img/b.png?x=1&y] 2x' src='/elsewhere.png'><a href='/c'><a href='[/app/img/d]#e'>");
        assertThat(followed(page("<a href='https://alias.example/app/a'><a href='//other.example/app/a'><a href='"
                        + client.origin() + "/app/b'><a href='start#top'>")))
                .isEqualTo("<a href='https://alias.example[/app/a]'><a href='//other.example/app/a'><a href='"
                        + client.origin() + "[/app/b]'><a href='#top'>");
        assertThat(
                        followed(
                                page(
                                        "<meta http-equiv=Refresh content='3;url=a'><iframe srcdoc='<img src=b>'></iframe><link rel=stylesheet href='c' integrity='sha256-x'>")))
                .isEqualTo(
                        "<meta http-equiv=Refresh content='3;url=[/app/dir/a]'><iframe srcdoc='&#60;img src=\"[/app/dir/b]\">'></iframe><link rel=stylesheet href='[/app/dir/c]' integrity=''>");
        assertThat(followed(page("@import 'a.css'; p{background:url(../b.png)}", "Content-Type: text/css")))
                .isEqualTo("@import '[/app/dir/a.css]'; p{background:url([/app/b.png])}");
    }

    @Test
    void textKeepsItsBytesWhateverItsCharset() {
        serve();
        assertThat(followed(page("Grüße <a href='ü?ü'>", HTML + "; charset=ISO-8859-1")))
                .isEqualTo("Grüße <a href='[/app/dir/%C3%BC?%FC]'>");
        assertThat(followed(page(Message.utf8("Grüße <a href='ü?ü'>"))))
                .isEqualTo(Message.utf8("Grüße <a href='[/app/dir/%C3%BC?%C3%BC]'>"));
        assertThat(followed(page("<meta charset=koi8-r><a href='\u00c1'>"))).endsWith("[/app/dir/%D0%B0]'>");
        Message wide = page(new String("<a href='x'>ü".getBytes(StandardCharsets.UTF_16), ISO_8859_1));
        assertThat(new String(wide.body().getBytes(ISO_8859_1), StandardCharsets.UTF_16))
                .matches("<a href='" + LINK + "'>ü");
    }

    @Test
    void aCompressedPageIsReadAndTheHeadersFitTheBytesSent() throws IOException {
        serve();
        for (String coding : List.of("gzip", "deflate")) {
            Message page = page(
                    packed(coding, "<a href='x'>"),
                    HTML,
                    "Content-Encoding: " + coding,
                    "ETag: \"1\"",
                    "Content-MD5: x");
            assertThat(followed(page)).isEqualTo("<a href='[/app/dir/x]'>");
            assertThat(page.lines())
                    .contains("ETag: W/\"1\"")
                    .noneMatch(line -> line.matches("Content-(Encoding|MD5).*"));
        }
        assertThat(page("<a href='x'>", HTML, "Content-Encoding: zstd").status())
                .isEqualTo(502);
        assertThat(page("<a href='x'>", HTML, "Content-Disposition: attachment; filename=a.html")
                        .body())
                .isEqualTo("<a href='x'>");
        client.get(START, "Accept-Encoding: zstd, gzip");
        assertThat(backend.last().header("Accept-Encoding")).isEqualTo("gzip");
    }

    @Test
    void aPageComesWholeButOtherFilesKeepTheirRanges() {
        serve();
        String video = link("film");
        backend.answering(call -> {
            String type = call.request().target().equals(START) ? HTML : "Content-Type: video/mp4";
            if (call.request().header("Range") == null) {
                call.reply(200, "<a href='x'>", type);
            } else {
                call.reply(206, "'x'", type, "Content-Range: bytes 8-10/12");
            }
        });
        assertThat(client.get(START, "Range: bytes=8-10").body()).matches("<a href='" + LINK + "'>");
        assertThat(client.get(video, "Range: bytes=8-10").status()).isEqualTo(206);
        assertThat(client.send("HEAD", START, "").header("Content-Length")).isNotEqualTo("12");
    }

    @Test
    void aPageFlowsBeforeItsEnd() throws IOException {
        serve();
        backend.answering(call -> {
            call.head(200, HTML, "Transfer-Encoding: chunked");
            call.chunk("<a href='x'>");
        });
        try (Client.Open open = client.open("GET", START, "")) {
            assertThat(Message.readChunk(open.in())).startsWith("<a href='/app/_-");
        }
    }

    @Test
    void headersHoldLinksAndTheRefererIsDecrypted() {
        serve();
        Message page = page("", "Location: next?a=1#top", "Link: <a.css>; title=\"<b>\", </c>", "Refresh: 1; url=d");
        String next = page.location().replace("#top", "");
        assertThat(followed(new Message(
                        "", List.of(), page.location() + " " + page.header("Link") + " " + page.header("Refresh"))))
                .isEqualTo("[/app/dir/next?a=1]#top <[/app/dir/a.css]>; title=\"<b>\", </c> 1; url=[/app/dir/d]");
        assertThat(received(client.get(next, "Referer: " + client.origin() + next))
                        .header("Referer"))
                .isEqualTo(client.origin() + "/app/dir/next?a=1");
    }

    @Test
    void theEncryptersWithPatternsAndASecondFilterFindUrlsInScripts() {
        Site site = encrypting(
                new Site(),
                "Links",
                "/app/*",
                "Encryption_Mapping=text/html.* ExtendedHtmlUrlEncrypter\ntext/css.* GenericUrlRelativeUrlsResolverEncrypter",
                "Encryption_ExtendedHtmlUrlEncrypter_Patterns=(go%(\")([^\"]*)(\"%)) => false true false",
                "Encryption_GenericUrlRelativeUrlsResolverEncrypter_PatternsMapping=text/css.* Encryption_CssPatterns",
                "Encryption_CssPatterns=(url%()([^%)]*)(%)) => false true false");
        gateway.serve(encrypting(
                        site,
                        "Scripts",
                        "/app/*",
                        "Encryption_Query=",
                        "Encryption_UrlEnforcement=plain",
                        "Encryption_Mapping=text/.* GenericUrlEncrypter",
                        "Encryption_GenericEncrypterPatterns=(= ?')(.-)(') => false true false")
                .app(backend));
        assertThat(followed(page("<a href='/app/a?b=1'><script>go(\"c\"); d = '/app/d?e=1'; f = 'g'</script>")))
                .isEqualTo("<a href='[/app/a?b=1]'><script>go(\"[/app/dir/c]\"); d = '[/app/d?e=1]'; f = 'g'</script>");
        assertThat(followed(page("p{background:url(\"b.png\")} @import 'c';", "Content-Type: text/css")))
                .isEqualTo("p{background:url(\"[/app/dir/b.png]\")} @import 'c';");
    }

    @Test
    void whatIsNotEncryptedStaysAsWritten() {
        serve("Encryption_PlainTextUrls=%.gif$");
        String html = "<img src=\"{{prefix}}/a.gif\"><img src='../ü.gif'>";
        assertThat(page(html).body()).isEqualTo(html);

        String other = link("/app/a/b");
        backend.saying(html, HTML);
        assertThat(client.get(other).body()).isEqualTo(html);
    }

    @Test
    void aDownloadKeepsItsName() {
        serve();
        assertThat(followed(page("<a href='/app/files/my%20report.py' download><a href='x' download=own>")))
                .isEqualTo(
                        "<a href='[/app/files/my%20report.py]' download=\"my report.py\"><a href='[/app/dir/x]' download=own>");

        String file = link("b%C3%BC.zip");
        backend.saying("", "Content-Type: application/zip");
        assertThat(client.get(file).header("Content-Disposition")).isEqualTo("inline; filename*=UTF-8''b%C3%BC.zip");
        backend.saying("", "Content-Disposition: attachment; filename=own");
        assertThat(client.get(file).header("Content-Disposition")).isEqualTo("attachment; filename=own");
    }
}

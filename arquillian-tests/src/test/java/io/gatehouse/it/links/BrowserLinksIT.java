package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.DokuWiki;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.logging.LogEntry;

@Tag("long")
class BrowserLinksIT extends GatewayTest {
    private static final String PAGE = """
            <meta name=referrer content=unsafe-url>
            <a id=foreign href="%1$s/link?a">.</a>
            <form id=away method=post action="%1$s/form"><input name=a><button>.</button></form>
            <form id=upload method=post enctype=multipart/form-data action=/upload><input name=action value=1><button>.</button></form>
            <form id=direct action=/direct><input name=a value=1></form>
            <div id=late></div>
            <script nonce=own>
            const call = (url) => new Promise((done) => {
              const request = new XMLHttpRequest();
              request.onloadend = done;
              request.open('POST', url);
              request.send('a=1');
            });
            Promise.allSettled([
              call('/xhr'), call('%1$s/xhr'), fetch('%1$s/fetch', {method: 'POST', body: new FormData(upload)}),
              fetch(new Request('/request', {method: 'PUT', body: 'a'})), fetch(new Request('/read?a')),
            ]).then(() => fetch('/fragment?a')).then((answer) => answer.text()).then((html) => late.innerHTML = html);
            </script>
            """;

    private static Chromium browser;

    @TempDir
    Path folder;

    @BeforeEach
    void openBrowser() {
        browser = browser == null ? new Chromium() : browser;
        browser.driver.manage().logs().get("browser");
    }

    @AfterAll
    static void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    @Test
    void theIdGoesWithEverythingToThisOriginAndWithNothingToAnother() throws IOException {
        Backend other = newBackend(0).saying("elsewhere", "Content-Type: text/html");
        backend.answering(call -> call.reply(
                200,
                call.request().target().equals("/fragment?a")
                        ? "<a id=added href='/added?a'>late</a>"
                        : PAGE.formatted("http://" + other.address()) + "at "
                                + call.request().target(),
                "Content-Type: text/html",
                "Referrer-Policy: unsafe-url",
                "Content-Security-Policy: script-src 'nonce-own' 'strict-dynamic'; base-uri 'none'"));
        gateway.serve(new Site()
                .session("Cookie.Secure=false")
                .with("CSRFFilter", "InjectedIdCheck=true", "ProtectedURIs=.", "RegenerateId=true")
                .app(backend));

        browser.driver.get(gateway.plainClient().origin() + "/");
        browser.element("#added").click();
        browser.awaitText("at /added?a");
        browser.driver.navigate().refresh();
        browser.element("#added");
        browser.element("#foreign").click();
        browser.awaitText("elsewhere");
        browser.driver.navigate().back();
        browser.element("#upload button").click();
        browser.awaitText("at /upload");
        browser.driver.executeScript("direct.submit()");
        browser.awaitText("at /direct?a=1");
        browser.element("#away button").click();
        browser.awaitText("elsewhere");

        assertThat(backend.requests().stream().map(Message::target)).contains("/xhr", "/request", "/read?a");
        assertThat(other.requests().stream().map(Message::target)).contains("/xhr", "/fetch", "/link?a", "/form");
        assertThat(Stream.of(backend, other).flatMap(each -> each.requests().stream()))
                .noneMatch(
                        request -> request.toString().toLowerCase(Locale.ROOT).contains("csrf"));
        assertThat(log()).doesNotContain("403 from 'CSRFFilter'");
    }

    @Test
    void aPagePassesCacheEncryptionCsrfLuaAndCompressionTogether() {
        backend.answering(call -> call.reply(
                200,
                call.request().method().equals("POST")
                        ? "saved " + call.request().body()
                        : "<form method=post action=save><input name=a value=1><button>NAME</button></form>",
                "Content-Type: text/html",
                "Cache-Control: public, max-age=60"));
        Site site = new Site().with("DeflateFilter", "AlwaysCompress=true").session();
        gateway.serve(
                LinksTest.encrypting(site, "Links", "/*", "Encryption_SessionSticky=on", "Encryption_VerifyBody=true")
                        .with("CSRFFilter", "InjectedIdCheck=true")
                        .with("LuaFilter", "Script.OutputFunctionName=rename", "Script=" + """
    local page = ""
    function rename(request, response, chunk)
      if chunk then page = page .. chunk else return (page:gsub("NAME", "from Lua")) end
    end""")
                        .with("CacheFilter", "CacheType=memory", "FreshnessFromBackend=true")
                        .app(backend));

        Message first = client.get(LinksTest.START, "Accept-Encoding: br");
        assertThat(first.header("Content-Encoding")).isEqualTo("br");
        browser.driver.get(client.origin() + LinksTest.START);
        browser.awaitText("from Lua");
        assertThat(browser.driver.executeScript(
                        "const [page] = performance.getEntriesByType('navigation'); return page.contentEncoding"))
                .isEqualTo("br");
        browser.element("button").click();
        browser.awaitText("saved a=1");
        assertThat(backend.requests().stream().map(Message::startLine))
                .containsExactly("GET " + LinksTest.START + " HTTP/1.1", "POST /app/dir/save HTTP/1.1");
    }

    @Test
    void dokuWikiWorksUnderFullEnforcement() throws Exception {
        Path image = folder.resolve("square.png");
        ImageIO.write(new BufferedImage(40, 30, BufferedImage.TYPE_INT_RGB), "png", image.toFile());
        try (Daemon wiki = DokuWiki.start(folder)) {
            gateway.serve(new Site()
                    .raw(Files.readString(Path.of("../examples/dokuwiki/web.xml"))
                            .replaceAll("(?s).*<web-app>|</web-app>", "")
                            .replace("${env:APP_ADDRESS}", "127.0.0.1:" + wiki.port())));
            int logStart = log().length();
            browser.driver.get(client.origin() + "/");
            browser.logIn(gateway.newUser(), Gateway.PASSWORD);

            browser.element("#dokuwiki__sitetools li.media a").click();
            browser.element("#mediamanager__page .panel.filelist .tabs li:nth-child(2) a")
                    .click();
            browser.element("#mediamanager__uploader input[type=file]").sendKeys(image.toString());
            browser.element("#mediamanager__upload_button").click();
            browser.element(".qq-upload-success");
            assertThat(folder.resolve("data/media/square.png")).hasSameBinaryContentAs(image);

            browser.element("#dokuwiki__header h1 a").click();
            browser.element("#dokuwiki__pagetools li.create a").click();
            browser.element("#tool__bar button img");
            browser.element("#wiki__text").sendKeys("Grüße from the rosebed {{square.png}} [[second]]");
            browser.element("#edbtn__save").click();
            browser.awaitText("Last modified");

            browser.element("#qsearch__in").sendKeys("rosebed", Keys.ENTER);
            browser.element(".search_fulltextresult a").click();
            await().untilAsserted(() -> assertThat(browser.element("img.media").getDomProperty("naturalWidth"))
                    .isEqualTo("40"));
            browser.screenshot("dokuwiki-encrypted");
            browser.element("a.wikilink2").click();
            browser.awaitText("This topic does not exist yet");

            assertThat(browser.driver.getCurrentUrl()).doesNotContain("doku.php", "second");
            assertThat(browser.driver.manage().logs().get("browser").getAll().stream()
                            .map(LogEntry::getMessage))
                    .noneMatch(line -> line.contains("Failed to load"));
            assertThat(log().substring(logStart)).doesNotContain("403 from");
            browser.driver.get(client.origin() + "/doku.php?id=start&do=edit");
            browser.awaitText("This link is not valid");
        }
    }
}

package io.gatehouse.it.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An application that believes it lives at the root, under a path. */
class MountIT extends GatewayTest {
    private static final String HTML = "Content-Type: text/html";
    private static final String SCRIPT = "<script[^>]* src=\"/_gatehouse/[^>]*></script>";

    private void mount(Site site, String... parameters) {
        gateway.serve(site.connector("App", "/apps/one/*", backend, Site.join(parameters, "AutoRewrite=body")));
    }

    private String translated(String html) {
        backend.saying(html, HTML);
        return client.get("/apps/one/dir/page").body().replaceFirst(SCRIPT, "");
    }

    @Test
    void urlsFromTheRootAndThoseOfTheBackEndAreTranslated() {
        mount(new Site());
        String own = "http://" + backend.address();

        assertThat(
                        translated(
                                "<a href='/a?b=1&amp;c#d'><img srcset='/e 1x, f 2x' style='x:url(/g)'><form action=/h><button formaction='/'>"
                                        + "<a href='" + own
                                        + "/i'><a href='../../../j'><a href='../k'><a href='//other.example/l'><script>'/m'</script>"))
                .isEqualTo(
                        "<a href='/apps/one/a?b=1&amp;c#d'><img srcset='/apps/one/e 1x, f 2x' style='x:url(/apps/one/g)'>"
                                + "<form action=\"/apps/one/h\"><button formaction='/apps/one/'><a href='"
                                + client.origin() + "/apps/one/i'>"
                                + "<a href='/apps/one/j'><a href='../k'><a href='//other.example/l'><script>'/m'</script>");
        assertThat(backend.last().target()).isEqualTo("/dir/page");
        assertThat(translated("<base href='https://other.example/'><a href='/a'>"))
                .endsWith("<a href='/a'>");

        backend.saying("@import '/a.css';", "Content-Type: text/css", "Link: </b>; rel=preload");
        Message sheet = client.get("/apps/one/s.css", "Referer: " + client.origin() + "/apps/one/page?x");
        assertThat(sheet.body() + sheet.header("Link"))
                .isEqualTo("@import '/apps/one/a.css';</apps/one/b>; rel=preload");
        assertThat(backend.last().header("Referer")).isEqualTo(own + "/page?x");
        assertThat(client.get("/apps/one?a").location()).isEqualTo("/apps/one/?a");
    }

    @Test
    void withTheClientsHostOnlyTheApplicationsOwnUrlsMove() {
        mount(new Site().connector("Other", "/apps/two/*", backend), "HostName=ENV:HTTP_Host;");
        String links = "<a href='%1$s%2$s/a'><a href='%1$s/apps/one/b'><a href='%1$s/apps/two/c'>";

        assertThat(translated(links.formatted(client.origin(), "")))
                .isEqualTo(links.formatted(client.origin(), "/apps/one"));

        backend.answering(call -> call.reply(302, "", "Location: /apps/one/next"));
        assertThat(client.get("/apps/one/in?to=%2Fapps%2Fone%2Fnext").location())
                .isEqualTo("/apps/one/next");
    }

    @Test
    void aStrayRequestIsSentIntoTheMountAndPassesItsFilters() {
        mount(new Site()
                .session()
                .loginServices()
                .loginFilter("Login", "/apps/one/*")
                .connector("Other", "/apps/two/*", backend));
        String referer = "Referer: " + client.origin() + "/apps/one/page";

        Message stray = client.post("/api/x?y", "a=1", referer);
        assertThat(stray.status() + " " + stray.location()).isEqualTo("307 /apps/one/api/x?y");
        assertThat(client.visit(stray.location()).body()).contains("isiwebpasswd");
        assertThat(backend.requests()).isEmpty();

        received(client.get("/apps/two/x", referer));
        assertThat(Stream.of(
                        "https://other.example/apps/one/page",
                        client.origin() + "/apps/onex",
                        client.origin() + "/apps/two/"))
                .allMatch(other -> client.get("/api/x", "Referer: " + other).status() == 404);
    }

    @Test
    void scriptsStayInTheMountUnderCsrfEncryptionCacheCompressionAndAStrictPolicy() throws Exception {
        String own = """
                addEventListener('load', async () => {
                  const done = (target, event) => new Promise((go) => target.addEventListener(event, go));
                  const request = new XMLHttpRequest();
                  request.open('POST', '/api/xhr');
                  request.send('a=1');
                  late.innerHTML = '<a id=added href="/api/added">late</a>';
                  await Promise.all([
                    done(request, 'loadend'),
                    fetch('/api/fetch', {method: 'POST', body: 'a'}),
                    fetch(new Request(location.origin + '/api/request', {method: 'PUT', body: 'a'})),
                    done(new EventSource('/api/events'), 'error'),
                    done(new WebSocket('wss://' + location.host + '/api/socket'), 'error'),
                    done(Object.assign(new Image(), {src: '/api/image'}), 'error')]);
                  history.pushState(null, '', '/api/route');
                  late.append(' at ' + location.pathname + ' with ' + document.scripts.length);
                });""";
        String hash = Base64.getEncoder()
                .encodeToString(MessageDigest.getInstance("SHA-256").digest(own.getBytes(UTF_8)));
        backend.answering(call -> call.reply(
                200,
                call.request().target().equals("/")
                        ? "<link rel=icon href=data:,><div id=late></div><script>" + own + "</script>"
                        : "<p>got " + call.request().target()
                                + "<script>import('/api/module').catch(() => document.body.append(' imported'))</script>",
                HTML,
                "Cache-Control: public, max-age=60",
                "Referrer-Policy: no-referrer",
                "Content-Security-Policy: default-src 'self' 'unsafe-inline'; img-src *"
                        + (call.request().target().equals("/")
                                ? "; script-src 'sha256-" + hash + "' 'strict-dynamic'"
                                : "")));
        Site site = new Site().with("DeflateFilter", "AlwaysCompress=true").session();
        mount(LinksTest.encrypting(
                        site,
                        "Links",
                        "/*",
                        "Encryption_EntryPoint=/apps/one/",
                        "Encryption_PlainTextUrls=^/apps/one/api/")
                .with("CSRFFilter", "InjectedIdCheck=true")
                .with("CacheFilter", "CacheType=memory", "FreshnessFromBackend=true"));

        try (Chromium browser = new Chromium()) {
            for (int visit = 0; visit < 2; visit++) {
                browser.driver.get(client.origin() + "/apps/one/");
                browser.awaitText("at /apps/one/api/route with 2");
            }
            assertThat(browser.element("#added").getDomAttribute("href")).isEqualTo("/apps/one/api/added");
            browser.driver.executeScript("location.href = '/api/assigned'");
            browser.awaitText("got /api/assigned");
            browser.awaitText("imported");
        }
        assertThat(backend.requests().stream().map(Message::target))
                .containsOnlyOnce("/")
                .contains(
                        "/api/xhr",
                        "/api/fetch",
                        "/api/request",
                        "/api/events",
                        "/api/socket",
                        "/api/image",
                        "/api/module");
    }
}

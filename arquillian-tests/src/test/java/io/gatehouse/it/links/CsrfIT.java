package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CsrfIT extends LinksTest {
    private static final String FOREIGN = "https://other.example";

    private void protect(String... parameters) {
        gateway.serve(new Site()
                .session()
                .with("CSRFFilter", Site.join(parameters, "InjectedIdCheck=true", "ProtectedURIs=^/safe/"))
                .app(backend));
    }

    private String id() {
        return page("<p>").find("data-id=\"([^\"]*)\"");
    }

    private String withMarkedScript(String html, String... headers) {
        return page(html, headers).body().replaceFirst("<script src=\"/_gatehouse/[^>]*></script>", "@");
    }

    @Test
    void refererAndOriginMustBeTheSites() {
        protect(
                "RefererHeaderCheck=Condition:ENV:REQUEST_URI:strict\nrequired\nCondition:ENV:REQUEST_URI:lax\nfalse",
                "TrustedOrigins=https://partner.example",
                "OriginCheck=Condition:ENV:REQUEST_URI:hook\nfalse");
        assertThat(Stream.of(
                                client.get("/a"),
                                client.get("/strict", "Referer: http://localhost:1/x"),
                                client.get("/lax", "Referer: " + FOREIGN, "Sec-Fetch-Site: cross-site"),
                                client.post("/a", "", "Origin: " + client.origin()),
                                client.post("/hook", "", "Origin: " + FOREIGN),
                                client.post(
                                        "/a",
                                        "",
                                        "Origin: https://partner.example",
                                        "Referer: https://partner.example/",
                                        "Sec-Fetch-Site: cross-site"))
                        .map(Message::status))
                .containsOnly(200);
        assertThat(Stream.of(
                                client.get("/strict"),
                                client.get("/a", "Referer: https://localhost@other.example/"),
                                client.post("/a", "", "Origin: " + FOREIGN),
                                client.post("/a", "", "Origin: null"),
                                client.post("/a", "", "Sec-Fetch-Site: same-site"),
                                client.get("/a", "Upgrade: websocket", "Origin: " + FOREIGN))
                        .map(Message::status))
                .containsOnly(403);
    }

    @Test
    void theIdIsNeededAndNeverReachesTheBackEnd() {
        protect("IdQueryParamName=t", "IdCheckWhitelist=/open$", "IdCheckEnable=Condition:HEADER:X-Api:.\nfalse");
        String id = id();
        assertThat(id()).isEqualTo(id);
        Message sent =
                received(client.get("/safe/a?x=%2B&t=" + id + "&y", "Referer: " + client.origin() + "/b?t=" + id));
        assertThat(sent.target()).isEqualTo("/safe/a?x=%2B&y");
        assertThat(received(client.post("/safe/a", "x=%2B&t=" + id + "&y")).body())
                .isEqualTo("x=%2B&y");
        assertThat(received(client.post("/free", "t=" + id + "&y")).body()).isEqualTo("y");
        received(client.send("PUT", "/safe/a", "{}", "X-Gatehouse-Csrf: " + id));
        String own = "--b\r\nContent-Disposition: form-data; name=\"t\"\r\n\r\n" + id + "\r\n";
        String file = "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"f\"\r\n\r\n"
                + "\u00ff".repeat(5 << 20) + "\r\n";
        for (String parts : List.of(own + file, file + own)) {
            assertThat(received(client.send(
                                    "POST",
                                    "/safe/a",
                                    parts + "--b--\r\n",
                                    "Content-Type: multipart/form-data; boundary=b"))
                            .body()
                            .equals(file + "--b--\r\n"))
                    .isTrue();
        }
        assertThat(backend.requests())
                .noneMatch(request -> request.lines().toString().contains(id));
        List.of("/safe/a", "/safe/open?x", "/free?x").forEach(this::arrival);
        received(client.get("/safe/a?x", "X-Api: 1"));
        assertRefused("/safe/a?x", "/safe/a?x&t=" + id + "A", "/%73afe;a/a?x");
        client = gateway.client();
        id();
        assertRefused("/safe/a?x&t=" + id);
    }

    @Test
    void aLoginEndsTheIdsFromBefore() {
        gateway.serve(new Site()
                .session()
                .loginServices()
                .loginFilter("Login", "/in")
                .with("CSRFFilter", "InjectedIdCheck=true")
                .app(backend));
        String planted = id();
        received(client.post("/a", "x&csrfpId=" + planted));
        client.logIn("/in", gateway.newUser());
        assertThat(client.post("/a", "x&csrfpId=" + planted).status()).isEqualTo(403);
        received(client.post("/a", "x&csrfpId=" + id()));
    }

    @Test
    void theScriptComesFirstInAnyPageAndInNothingElse() {
        protect();
        assertThat(withMarkedScript("<!DOCTYPE html><!-- <head> --><html><head><meta charset=latin1><title>é"))
                .isEqualTo("<!DOCTYPE html><!-- <head> --><html><head><meta charset=latin1>@<title>é");
        assertThat(withMarkedScript("\u00ef\u00bb\u00bf just text")).isEqualTo("\u00ef\u00bb\u00bf @just text");
        assertThat(withMarkedScript("<p>", "Content-Type: text/plain")).isEqualTo("<p>");
        assertThat(withMarkedScript("{\"a\": \"<p>\"}")).doesNotContain("@");
        page("<p>");
        Message fetched = client.get(START, "Sec-Fetch-Dest: empty");
        assertThat(fetched.body() + fetched.header("Vary")).startsWith("<p>Sec-Fetch-Dest");

        gateway.write("own.js", "own()");
        protect("InjectionScriptPath=own.js", "ContentTypes.html=^text/x-page", "RewriteBufferSize=20");
        assertThat(withMarkedScript("<p>")).isEqualTo("<p>");
        assertThat(withMarkedScript("<body class='longer than that'><p>", "Content-Type: text/x-page"))
                .isEqualTo("<body class='longer than that'>@<p>");
        assertThat(client.get(page("<p>", "Content-Type: text/x-page").find("src=\"([^\"]*)\""))
                        .body())
                .isEqualTo("own()");
    }

    @Test
    void redirectsWithinTheSiteGetTheIdUnlessAStrangerChoseThem() {
        protect();
        String id = id();
        backend.answering(call ->
                call.reply(302, "", "Location: " + call.request().target().replaceFirst(".*to=", "")));
        String own = "Sec-Fetch-Site: same-origin";
        assertThat(client.get("/go?to=/free?a", own).location()).isEqualTo("/free?a&csrfpId=" + id);
        assertThat(client.get("/go?to=" + FOREIGN + "/safe/", own).location()).isEqualTo(FOREIGN + "/safe/");
        assertThat(client.get("/go?to=/safe/a?x", "Sec-Fetch-Site: cross-site").location())
                .isEqualTo("/safe/a?x");
        assertThat(client.get("/go?to=/safe/a?x").location()).isEqualTo("/safe/a?x");
        protect("RedirectPolicy=protectedUriOnly");
        assertThat(client.get("/go?to=/free", own).location() + " "
                        + client.get("/go?to=/safe/a", own).location())
                .isEqualTo("/free /safe/a?csrfpId=" + id);
        protect("RedirectPolicy=off");
        assertThat(client.get("/go?to=/safe/a", own).location()).isEqualTo("/safe/a");
    }

    @Test
    void regeneratedIdsSurviveAReloadAndThenExpire() throws InterruptedException {
        protect("RegenerateId=true", "RegenerateId.Lifetime=2", "ProtectPayloadOnly=false");
        String first = id();
        assertThat(id()).isNotEqualTo(first);
        assertThat(arrival("/safe/a?csrfpId=" + first)).isEqualTo(arrival("/safe/a?csrfpId=" + first));
        assertThat(client.post("/safe/a", "csrfpId=" + first).header("X-Gatehouse-Csrf"))
                .isNotNull()
                .isNotEqualTo(first);
        letPass(2);
        assertRefused("/safe/a", "/safe/a?csrfpId=" + first);
    }

    @Test
    void milestonesComeInOrderAndEachFailureHasItsPolicy() {
        String[] steps = {"MilestoneCheck=true", "Milestones=^/one\n^/two\n^/three"};
        protect(steps);
        assertThat(Stream.of("/two", "/one", "/three", "/two", "/one", "/three")
                        .map(step -> client.get(step).status()))
                .containsExactly(403, 200, 403, 200, 200, 200);
        client = gateway.client();
        protect(
                Site.join(
                        steps,
                        "MilestoneRevisit=false",
                        "CSRFPolicy=MILESTONE_MISMATCH:block:409 REFERER_MISMATCH:redirect:https\\://localhost/start\nID_MISMATCH:trace ORIGIN_MISMATCH:passthrough"));
        assertThat(Stream.of("/one", "/one", "/two")
                        .map(step -> client.get(step).status()))
                .containsExactly(200, 409, 200);
        assertThat(client.get("/a", "Referer: " + FOREIGN).location()).isEqualTo("https://localhost/start");
        received(client.post("/safe/a", "x", "Origin: " + FOREIGN));
        assertThat(log()).contains("ID_MISMATCH").doesNotContain("ORIGIN_MISMATCH");
    }

    @Test
    void xhtmlStaysWellFormed() {
        protect();
        String type = "Content-Type: application/xhtml+xml";
        String root = "<html xmlns=\"http://www.w3.org/1999/xhtml\"";
        for (String prologue : List.of(
                "<!DOCTYPE html [<!ENTITY a \"b\">]>",
                "<?xml version='1.0'?><?note a > <b> ?><!DOCTYPE html SYSTEM 'a>b' [<!-- ' --><!ENTITY a '<b>]>'> %c;]>")) {
            assertThat(withMarkedScript(prologue + root + "/>", type)).isEqualTo(prologue + root + "/>");
            assertThat(withMarkedScript(prologue + root + "><body/></html>", type))
                    .isEqualTo(prologue + root + ">@<body/></html>");
        }
        assertThat(withMarkedScript("<h:html xmlns:h='x'><h:body/></h:html>", type))
                .startsWith("<h:html xmlns:h='x'>@");
    }
}

package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;

class EnforcementIT extends LinksTest {
    private static String seal(Message page) {
        return "_ghf=" + page.find("name=\"_ghf\" value=\"([^\"]*)\"");
    }

    @Test
    void onlyEntryPointsAndGivenLinksPassAndEveryRefusalLooksTheSame() {
        serve(
                "Encryption_StatusCode=404",
                "Encryption_EntryPoint=" + START + "\n/app/help?topic=1",
                "Encryption_QueryWhiteList=page_[0-9]+\ndo=list",
                "Encryption_PlainTextUrls=^/app/static/.*%.png$");
        String link = link("show?id=7&amp;page_1=a&amp;x=%2B");
        assertThat(link).matches(LINK + "&page_1=a").isNotEqualTo(link("show?id=7&amp;page_1=a&amp;x=%2B"));
        assertThat(arrival(link + "b")).isEqualTo("/app/dir/show?id=7&page_1=ab&x=%2B");
        assertThat(arrival(link + "&do=list")).endsWith("&do=list");
        assertThat(arrival("/app/help?topic=1")).isEqualTo("/app/help?topic=1");
        assertThat(arrival(link("../static/a.png?v=1"))).isEqualTo("/app/static/a.png?v=1");
        assertThat(Stream.of(
                                "/app/dir/show",
                                START + "?id=7",
                                "/app/help?topic=2",
                                link + "&id=8",
                                link + "&do=drop",
                                link + "&xpage_1=1",
                                link.replace("/_-A", "/_-B"),
                                link.replace("?", "/more?"),
                                "/app/secret?/app/static/a.png")
                        .map(client::get)
                        .map(answer -> answer.status() + answer.body().replace(answer.header("X-Request-Id"), ""))
                        .distinct())
                .singleElement(InstanceOfAssertFactories.STRING)
                .startsWith("404");
        assertThat(log()).contains("plain parameters: id").contains("a plain path");
    }

    @Test
    void theWeakerLevelsAllowAPlainRestOrAPlainPath() {
        serve("Encryption_UrlEnforcement=partial");
        assertThat(arrival(link("img/") + "a/b.png")).isEqualTo("/app/dir/img/a/b.png");
        assertRefused(
                "/app/dir/img/a.png",
                link("img/?id=7").replace("?", "drop?"),
                link("img/a.png").replace("/_-/_-", "/x"));
        serve("Encryption_UrlEnforcement=plain", "Encryption_Url=plain", "Encryption_Query=id = value; user = both");
        String link = link("show?id=7&amp;user=ann&amp;sort=up");
        assertThat(link).matches("/app/dir/show\\?id=_-[\\w-]+&_ghp=[\\w-]+&sort=up");
        assertThat(arrival(link)).isEqualTo("/app/dir/show?id=7&user=ann&sort=up");
        assertThat(arrival("/app/any?sort=down")).isEqualTo("/app/any?sort=down");
        assertRefused("/app/dir/show?id=7", "/app/dir/show?user=ann");
    }

    @Test
    void aSignedLinkIsReadable() {
        serve("Encryption_Url=signed", "Encryption_Query=");
        String link = link("show?id=7");
        assertThat(link).startsWith("/app/dir/show?id=7&_ghs=");
        assertThat(arrival(link)).isEqualTo("/app/dir/show?id=7");
        assertRefused(link.replace("id=7", "id=8"), link.replace("show", "drop"), link + "&a=1", "/app/dir/show");
        assertThat(arrival("/app/dir/find?q=x&" + seal(page("<form action=find><input name=q></form>"))))
                .isEqualTo("/app/dir/find?q=x");
    }

    @Test
    void aGetFormSendsItsOwnFieldsAndNoOthers() {
        serve();
        Message page = page(
                "<form action='find?old=1'><input type=hidden name=do value='s&amp;r'><input name=q><input type=image name=go></form>");
        String url = page.find("action='([^']*)'") + "?" + seal(page);
        assertThat(arrival(url + "&do=s%26r&q=any&go.x=1")).isEqualTo("/app/dir/find?do=s%26r&q=any&go.x=1");
        assertRefused(
                url + "&do=delete",
                url + "&id=1",
                url.split("\\?")[0] + "?q=any",
                link("other") + "?" + seal(page) + "&q=any");
        assertThat(page("<form><input name=q>").body())
                .matches("<form action=\"" + LINK + "\"><input name=q><input [^>]+>");
    }

    @Test
    void aBodyIsVerifiedOnlyWhereAskedFor() {
        serve();
        assertThat(received(client.post(link("save"), "id=8")).body()).isEqualTo("id=8");
        serve("Encryption_VerifyBody=true", "Encryption_QueryWhiteList=free");
        Message page = page(
                "<form method=post action=\"save?v=1\"><input type=hidden name=id value=7><textarea name=text></textarea></form>");
        assertThat(received(client.submit(page, "id=7&text=a+b&" + seal(page) + "&free=1"))
                        .body())
                .isEqualTo("id=7&text=a+b&free=1");
        assertThat(client.submit(page, "id=8&" + seal(page)).status()).isEqualTo(403);
        assertThat(client.post(START, "id=7").status()).isEqualTo(403);
        String part = "--b\r\nContent-Disposition: form-data; name=\"%s\"\r\n\r\n%s\r\n";
        String rest = part.formatted("_ghf", seal(page).substring(5)) + "--b--\r\n";
        String type = "Content-Type: multipart/form-data; boundary=b";
        assertThat(received(client.send("POST", page.formAction(), part.formatted("id", 7) + rest, type))
                        .body())
                .isEqualTo(part.formatted("id", 7) + "--b--\r\n");
        assertThat(client.send("POST", page.formAction(), part.formatted("id\"; filename=\"7", 8) + rest, type)
                        .status())
                .isEqualTo(403);
        assertThat(client.send("POST", page.formAction(), part.formatted("id", 8) + rest, type)
                        .status())
                .isEqualTo(403);
    }

    @Test
    void keysProvidersAndStaticIvShapeTheLinks() {
        serve("Encryption_Provider=EncryptionWithMacProvider");
        String old = link("a");
        serve("Encryption_Key=second", "Encryption_OldKeys=first");
        assertThat(link("a").length()).isNotEqualTo(old.length());
        assertThat(arrival(old)).isEqualTo("/app/dir/a");
        serve("Encryption_Key=second", "Encryption_StaticIv=true");
        assertThat(link("a")).isEqualTo(link("a"));
        assertRefused(old);
    }

    @Test
    void linksAreBoundToTheSessionExceptStableOnesAndCookiesKeepTheirPath() {
        gateway.serve(encrypting(
                        new Site().session(),
                        "Links",
                        "/app/*",
                        "Encryption_SessionSticky=on",
                        "Encryption_StableUrls=^/app/.*%.css$")
                .app(backend, "CookieManager=store"));
        Message page = page("", HTML, "Set-Cookie: a=1; Path=/app/dir", "Cache-Control: max-age=60", "ETag: \"1\"");
        assertThat(page.lines())
                .contains("Cache-Control: private, no-cache")
                .noneMatch(line -> line.startsWith("ETag"));
        String own = link("a");
        String style = link("a.css");
        assertThat(received(client.get(own)).header("Cookie")).isEqualTo("a=1");
        assertThat(received(client.get(link("../a"))).header("Cookie")).isNull();
        client = gateway.client();
        assertThat(link("a.css")).isEqualTo(style);
        assertThat(arrival(style)).isEqualTo("/app/dir/a.css");
        assertRefused(own);
    }

    @Test
    void theFiltersOfTheDecryptedPathApply() {
        Site site = new Site().session().loginServices().loginFilter("Login", "/app/admin/*");
        gateway.serve(encrypting(encrypting(site, "Links", "/app/*"), "Actions", "*.do")
                .app(backend));
        assertThat(link("/shop/buy.do")).matches("/shop/_-[\\w-]+\\.do");
        assertThat(arrival(link("/shop/buy.do"))).isEqualTo("/shop/buy.do");
        String admin = link("/app/admin/users?id=1");
        assertThat(client.visit(admin).body()).contains("isiwebpasswd");
        assertThat(arrival(client.logIn(admin, gateway.newUser()).location())).isEqualTo("/app/admin/users?id=1");
    }

    @Test
    void aFieldOutsideItsFormIsSealedWithThatFormAlone() {
        serve();
        Message page = page(
                "<body><input form=f name=early><form id=f action=find><input name=q><input form=g name=other></form>"
                        + "<input form=f type=hidden name=late value=1><form id=g action=find></form></body>");
        String url =
                page.formAction() + "?" + seal(page) + "&_ghf=" + page.find("value=\"([^\"]*)\" form=\"f\"/></body>");

        assertThat(arrival(url + "&early=1&q=2&late=1")).isEqualTo("/app/dir/find?early=1&q=2&late=1");
        assertRefused(url + "&late=2", url + "&other=1");
    }

    @Test
    void aRelativeUrlThatAScriptBuildsLeadsWhereItWouldWithoutEncryption() {
        serve("Encryption_PlainTextUrls=graph$\n%.json$", "Encryption_QueryWhiteList=script");
        URI page = URI.create(link("/app/a/b/page?id=1"));
        for (String reference : List.of("graph?x=1", "../graph", "../../graph", "c/graph", "./graph")) {
            assertThat(arrival(page.resolve(reference).toString()))
                    .isEqualTo(URI.create("/app/a/b/page").resolve(reference).toString());
        }
        assertThat(arrival(link("/app/") + "graph")).isEqualTo("/app/graph");
        assertThat(arrival(link("/app/a/7") + "/graph")).isEqualTo("/app/a/7/graph");
        assertThat(arrival(link("/app/a/7") + ".json")).isEqualTo("/app/a/7.json");
        assertThat(arrival(link("/app/7") + ".json")).isEqualTo("/app/7.json");
        assertRefused(
                page.resolve("secret").toString(),
                page.resolve("secret?_gh=1").toString(),
                page.resolve(".").toString());
    }

    @Test
    void aScriptsQueryReplacesThatOfTheLink() {
        serve("Encryption_QueryWhiteList=script");
        String dump = link("/app/d/?dump=");
        String path = dump.split("\\?")[0];

        assertThat(arrival(path + "?script=db")).isEqualTo("/app/d/?script=db");
        assertThat(arrival(dump + "&script=db")).isEqualTo("/app/d/?dump=&script=db");
        assertThat(received(client.get("/app/d/?script=db", "Referer: " + client.origin() + dump))
                        .target())
                .isEqualTo("/app/d/?script=db");
        assertRefused(path, path + "?logout", path + "?drop=1", "/app/d/?script=db");
    }

    @Test
    void reportOnlyCountsWhatItWouldRefuse() {
        serve();
        assertRefused("/app/reported?secret=1");
        assertThat(log()).contains("a plain path) Path: /app/reported");

        serve("Encryption_ReportOnly=true");
        for (int i = 0; i < 10; i++) {
            assertThat(arrival("/app/reported?secret=" + i)).isEqualTo("/app/reported?secret=" + i);
        }
        assertThat(log())
                .contains("would refuse /app/reported (a plain path). Count: 1.", "Count: 10.")
                .doesNotContain("secret=");
    }
}

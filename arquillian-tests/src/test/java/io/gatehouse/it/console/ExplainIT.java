package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** What the console tells of requests: before they are made, and after they were refused. */
@Order(ConsoleTest.LAST)
class ExplainIT extends ConsoleTest {
    private static final String MARKUP = "<b id=planted>";

    private String result(String url, String user) {
        return console.open("explain.xhtml?url=" + encoded(url) + "&user=" + user)
                .find("id=\"result\"[^>]*><b>([^<]*)");
    }

    @Test
    void theForecastAgreesWithWhatHappensAndTheRequestIdLeadsToTheReason() {
        serve(new Site()
                .session()
                .login()
                .filter("Staff", "SecurityRoleFilter", "/staff/*", "RolesRequired=staff")
                .filter("Agents", "HeaderValidationFilter", "/*", "RequestHeaderRules=X-Agent:planted:deny")
                .app(backend));
        String guest = gateway.newUser("guests");
        assertThat(result("/staff/a", "")).startsWith("Login: Asks for a login");
        assertThat(result("/staff/a", "nobody")).contains("no enabled user");
        assertThat(result("/staff/a", gateway.newUser("staff"))).isEqualTo("The request reaches App.");
        assertThat(console.open("explain.xhtml?url=/a&user=" + guest).body()).contains("may still refuse it");
        assertThat(result("/staff/a", guest)).isEqualTo("Staff: 403: " + guest + " would need the role staff.");
        assertThat(result("/a/%2e%2e/b", guest)).startsWith("Routing: 400");

        client.loggedInAs(guest);
        Message refused = client.get("/staff/" + encoded(MARKUP).replace("+", "%20") + ";sid=hunter2?token=hunter2");
        String id = refused.header("X-Request-Id");
        soon(() -> assertThat(console.open("request.xhtml?id=" + id).body())
                .contains("403 from Staff", "do not have the role", guest, "&lt;b id=planted&gt;")
                .doesNotContain(MARKUP, "hunter2"));
        assertThat(gateway.work.resolve("home/other.log")).exists();
        String byHeader = client.get("/", "X-Agent: " + MARKUP).header("X-Request-Id");
        soon(() -> assertThat(console.open("request.xhtml?id=" + byHeader).body())
                .contains("from Agents")
                .doesNotContain(MARKUP));
        assertThat(console.open("explain.xhtml?url=" + encoded("/" + MARKUP) + "&user=" + encoded(MARKUP))
                        .body())
                .doesNotContain(MARKUP);
    }

    @Test
    void theAuditLogIsSearchedExportedAndPruned() {
        soon(() -> assertThat(gateway.database.sql("SELECT subject FROM audit_event WHERE action = 'Aged'"))
                .containsExactly("29"));
        serve(new Site().session().login().app(backend));
        String formula = Gateway.addUser(gateway.database, "=SUM(1)");
        client.submit(client.visit("/"), Client.credentials(formula, "hunter2"));
        client.loggedInAs(formula);
        soon(() -> assertThat(console.open("audit.csv?q=sum(").body().lines().skip(1))
                .satisfiesExactly(
                        line -> assertThat(line).contains("\"LOGIN\",\"'=SUM(1)\",\"127.0.0.1\""),
                        line -> assertThat(line)
                                .contains("\"FAILED_LOGIN\",\"'=SUM(1)\"")
                                .doesNotContain("hunter2")));
        assertThat(console.open("audit.xhtml?q=sum(&kind=failed_login").body())
                .contains("Failed to log in", "kept for 30 days")
                .doesNotContain("Logged in");
        assertThat(Stream.of("q=%25", "to=2001-01-01", "from=2999-01-01"))
                .allSatisfy(query -> assertThat(console.open("audit.xhtml?" + query + "&kind=login")
                                .body())
                        .contains("Nothing found"));
        assertThat(Stream.of("from=soon", "from=2030-02-30", "to=%2B999999999-12-31"))
                .map(query -> console.client.get(ConsoleClient.BASE + "audit.xhtml?" + query))
                .allMatch(answer -> answer.status() == 400 && answer.body().contains("is not a day"));
    }

    @Test
    void oneButtonAddsTheProposedRules() {
        String[] links = {
            "Encryption_EntryPoint=/",
            "Encryption_UrlEnforcement=encrypted",
            "Encryption_Query=encrypted",
            "Encryption_Key=k"
        };
        serve(new Site()
                .with("UrlEncryptionFilter", Site.join(links, "Encryption_ReportOnly=true"))
                .app(backend));
        received(client.get("/api/find?term=1"));
        soon(() -> assertThat(console.open("refused.xhtml").body()).contains("Proposed rules", "<code>term</code>"));

        assertThat(console.press("refused.xhtml", "proposed:learn").body())
                .contains("Encryption_QueryWhiteList", "/api/find");
        assertThat(console.open("refused.xhtml").body()).doesNotContain("Proposed rules");
    }

    @Test
    void aRefusedUrlCanBeExempted() {
        gateway.database.sql("DELETE FROM refused_url");
        serve(new Site()
                .session()
                .with(
                        "UrlEncryptionFilter",
                        "Encryption_EntryPoint=/",
                        "Encryption_UrlEnforcement=encrypted",
                        "Encryption_Key=" + "k".repeat(32))
                .app(backend));
        assertThat(List.of(
                        client.get("/feed.xml").status(),
                        client.get("/feed.xml").status()))
                .doesNotContain(200);
        soon(() -> assertThat(console.open("refused.xhtml").body()).contains("/feed.xml", "2 refused"));
        Message list = console.open("refused.xhtml");
        assertThat(console.press(list, list.find("<button id=\"(refused:[^\"]+)\""))
                        .body())
                .contains("Exempt in your draft");
        console.activate();
        received(client.get("/feed.xml"));
        assertThat(client.get("/feedxxml").status()).isNotEqualTo(200);

        String likeAVariable = "/$%7Benv:PATH%7D%3Fa";
        assertThat(List.of(
                        client.get(likeAVariable).status(),
                        client.get(likeAVariable).status()))
                .doesNotContain(200);
        soon(() -> assertThat(console.open("refused.xhtml").body()).contains("env:PATH"));
        list = console.open("refused.xhtml");
        console.press(list, list.find("(?s)env:PATH.*?<button id=\"(refused:[^\"]+)\""));
        console.activate();
        received(client.get(likeAVariable));
    }

    @Test
    void theCacheIsCountedAndPurged() {
        backend.saying("ok", "Cache-Control: public, max-age=600");
        serve(new Site()
                .filter("Purged", "CacheFilter", "/*", "CacheType=memory")
                .app(backend));
        client.get("/a.css");
        client.get("/a.css");
        assertThat(console.open("cache.xhtml").body()).contains("50.0 %");
        console.press("cache.xhtml", "purge:go", "target=/a*");
        client.get("/a.css");
        assertThat(backend.requests()).hasSize(2);
    }

    @Test
    void aRuleIsNamedAndCanBeExcludedForItsPath() {
        Programs.requireRuleSet();
        gateway.database.sql("DELETE FROM refused_url");
        Path rules = gateway.write(
                "console.conf", "SecRule ARGS \"@contains bad\" \"id:4711,phase:1,deny,log,msg:'A bad word'\"");
        serve(new Site()
                .filter("Rules", "ModsecurityFilter", "/*", "ConfigFile=" + rules)
                .app(backend));
        String id = client.get("/a%20b?q=bad").header("X-Request-Id");

        assertThat(result("/a?q=bad", "")).startsWith("Rules: 403: rule 4711");
        soon(() -> assertThat(console.open("request.xhtml?id=" + id).body()).contains("403 from Rules", "rule 4711"));
        soon(() -> assertThat(console.open("refused.xhtml").body()).contains("Exclude the rule"));
        Message list = console.open("refused.xhtml");
        console.press(list, list.find("<button id=\"(refused:[^\"]+)\""));
        console.activate();
        received(client.get("/a%20b?q=bad"));
        assertThat(client.get("/other?q=bad").status()).isEqualTo(403);
    }
}

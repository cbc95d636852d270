package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A guard covers every spelling that a back end may take for its path. */
class SpellingsIT extends LoginTest {
    private static final List<String> GUARDED = List.of(
            "/shop/admin/x",
            "/shop/Admin/x",
            "/SHOP/ADMIN",
            "/shop/admin./x",
            "/shop/admin%20/x",
            "/shop./admin/x",
            "/shop/.../admin/x",
            "/shop/admin::$INDEX_ALLOCATION/x",
            "/shop/(S(abc))/admin/x",
            "/shop/ad/(S(a)F(b))min/x",
            "/shop/adm%C4%B1n/x",
            "/shop/adm%C4%B0n/x",
            "/%C5%BFhop/admin/x",
            "/shop/ad%E2%80%8Cmin/x",
            "/shop/Admin%3Bv=1/x",
            "/Report",
            "/report/",
            "/report.",
            "/setup.php/more",
            "/SETUP.PHP::$DATA",
            "/a/b.CONFIG",
            "/a/b.config/x",
            "/a/B~1.CON",
            "/ACCOUN~1/x",
            "/AC3F2A~1/x",
            "/cafe%CC%81/x",
            "/stra%C3%9Fe/x");

    private Site site() {
        Site site = new Site()
                .session()
                .login()
                .filter("Admins", "SecurityRoleFilter", "/shop/admin/*", "RolesRequired=admin");
        Stream.of("/report", "/setup.php", "*.config", "/accounting/*", "/caf\u00e9/*", "/strasse/*")
                .forEach(pattern -> site.map("filter", "Admins", "<url-pattern>" + pattern + "</url-pattern>"));
        return site.app(backend);
    }

    @Test
    void aRoleFilterCoversEverySpellingOfItsPaths() {
        gateway.serve(site());
        client.loggedInAs(user);
        assertThat(GUARDED)
                .allSatisfy(
                        path -> assertThat(client.get(path).status()).as(path).isIn(400, 403));
        assertThat(backend.requests()).isEmpty();
        Stream.of("/shop/administration", "/shop/x/admin", "/report/2024", "/reports", "/BILLIN~1/x", "/a/b.conf")
                .forEach(path -> received(client.get(path)));
        Client admin = gateway.client().loggedInAs(gateway.newUser("admin"));
        assertThat(received(admin.get("/shop/Admin./x")).target()).isEqualTo("/shop/Admin./x");
        Programs.Result explained = GatehouseProcess.run(
                Map.of(), "", "explain", "--config", gateway.config.toString(), "GET", "/shop/Admin/x");
        assertThat(explained.output()).containsPattern("3. Admins .* may take the path for one that fits");
    }

    @Test
    void aLoginBringsTheFiltersAroundItAndOthersKeepToTheirSpelling() {
        gateway.serve(new Site()
                .servlet("Store", "LocalSessionStoreServlet", "")
                .filter(
                        "Session",
                        "SessionManagementFilter",
                        "/app/*",
                        "Servlet=Store",
                        "Identification=cookie",
                        "Cookie.Name=gate")
                .loginServices()
                .loginFilter("Login", "/app/*")
                .tracer("plain", "/open/*")
                .app(backend));
        assertThat(received(client.follow(client.logIn("/APP/x", user))).tokenField("userid"))
                .isEqualTo(user);
        assertThat(received(client.get("/OPEN/x")).header("X-Trail")).isNull();
    }

    @Test
    void aGuardThatIsMappedToAServletCoversTheSpellingsOfItsPath() {
        gateway.serve(new Site()
                .filter("Guard", "HeaderValidationFilter", "", "RequestHeaderRules=Host:.*:deny")
                .map("filter", "Guard", "<servlet-name>Admin</servlet-name>")
                .connector("Admin", "/admin/*", backend)
                .connector("Help", "/admin/help/*", backend)
                .app(backend));
        assertThat(Stream.of("/admin/x", "/Admin/x", "/admin/help/x", "/other")
                        .map(path -> client.get(path).status()))
                .containsExactly(403, 403, 200, 200);
    }

    @Test
    void anotherSpellingOfAContextDoesNotFallToTheRootContext() {
        gateway.serveHosts(
                "",
                "<Host name='localhost'><Context docBase='root'/><Context path='/shop' docBase='shop'/></Host>",
                Map.of(
                        "root",
                        new Site().app(backend),
                        "shop",
                        new Site()
                                .filter(
                                        "Guard",
                                        "HeaderValidationFilter",
                                        "/admin/*",
                                        "RequestHeaderRules=Host:.*:deny")
                                .app(backend)));
        assertThat(client.get("/Shop/admin/x").status()).isEqualTo(404);
        received(client.get("/Shop/public"));
    }

    @Test
    void caseSensitiveMappingWrittenOutKeepsToTheExactSpelling() {
        gateway.serve(
                site().raw(
                                "<context-param><param-name>caseSensitiveMapping</param-name><param-value>true</param-value></context-param>"));
        client.loggedInAs(user);
        assertThat(client.get("/shop/admin/x").status()).isEqualTo(403);
        received(client.get("/shop/Admin/x"));
    }
}

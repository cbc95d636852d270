package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.json.Json;

/** The admin API, as a script uses it. */
@Order(ConsoleTest.LAST)
@Tag("both-servers")
class ApiIT extends ConsoleTest {
    private static final String BASE = "/_gatehouse/api/v1/";

    private String token;

    private String newToken(String role) {
        return console.press("tokens.xhtml", "add:go", "name=" + role + "-" + admin, "role=" + role, "days=1")
                .find("id=\"secret\">([^<]+)");
    }

    @BeforeEach
    void makeToken() {
        token = newToken("admin");
    }

    private Message call(String method, String path, String json, String... headers) {
        return gateway.adminClient()
                .send(
                        method,
                        BASE + path,
                        json.replace('\'', '"'),
                        Site.join(headers, "Authorization: Bearer " + token, "Content-Type: application/json"));
    }

    private Message expect(int status, String method, String path, String json, String... headers) {
        Message answer = call(method, path, json, headers);
        assertThat(answer.status()).as("%s %s: %s", method, path, answer).isEqualTo(status);
        if (status >= 400) {
            assertThat(answer.header("Content-Type")).startsWith("application/problem+json");
            assertThat(object(answer)).containsKeys("title", "status", "detail");
        }
        return answer;
    }

    private String get(String path) {
        return expect(200, "GET", path, "").body();
    }

    private static Map<String, Object> object(Message answer) {
        return new Json().toType(answer.body(), Json.MAP_TYPE);
    }

    @Test
    void usersGroupsAndSessions() {
        serve(new Site().session().login().app(backend));
        String name = admin + " b";
        Message added =
                expect(201, "POST", "users", "{'name':'" + name + "','password':'correct horse','groups':['staff']}");
        String user = added.location().replaceFirst(".*" + BASE, "");
        assertThat(get(user)).contains("\"groups\":[\"staff\"]").doesNotContain("argon", "horse");
        expect(409, "POST", "users", "{'name':'" + name + "'}");
        for (String bad :
                List.of("{'name':'x','password':'short'}", "{}", "{'name':", "[]", "{'name':'x','groups':[null]}")) {
            expect(400, "POST", "users", bad);
        }
        Map<String, Object> first = object(expect(200, "GET", "users?limit=1&q=" + admin, ""));
        assertThat(get("users?limit=1&q=" + admin + "&after=" + first.get("next")))
                .contains(name)
                .doesNotContain("next");
        expect(400, "GET", "users?limit=501", "");

        client.loggedInAs(name);
        Message sessions = expect(200, "GET", "sessions?user=" + encoded(name), "");
        assertThat(sessions.body()).contains("\"address\":\"127.0.0.1\"", "\"host\":\"localhost\"");
        expect(204, "DELETE", "sessions/" + sessions.find("\"id\":\"([^\"]+)"), "");
        assertThat(client.get("/").status()).isEqualTo(302);
        for (int i = 0; i < 6; i++) {
            client.post("/?login", Client.credentials(name, "wrong"));
        }
        assertThat(get(user)).contains("\"locked\":true");
        assertThat(console.open("users.xhtml?q=" + admin).body()).containsOnlyOnce(">Locked<");
        soon(() ->
                assertThat(get("audit?kind=failed_login&q=" + admin)).contains("Locked out", "Wrong name or password"));
        assertThat(client.get(expect(200, "POST", user + "/link", "").find("\"path\":\"([^\"]+)"))
                        .body())
                .contains("Choose your password");
        assertThat(expect(200, "PATCH", user, "{'groups':['sales'],'disabled':true}")
                        .body())
                .contains("sales", "\"disabled\":true");
        assertThat(get("groups")).contains("sales");
        expect(204, "DELETE", user, "");
        expect(404, "GET", user, "");
        assertThat(get("audit?q=" + admin)).contains("Removed a user", "admin-" + admin + " (API token)");
    }

    @Test
    void revisionsAreCheckedAppliedAndRolledBack() {
        serve(new Site().app(backend).raw("<!-- password='hunter2' -->"));
        Message active = expect(200, "GET", "revisions/active", "");
        assertThat(active.body()).doesNotContain("hunter2");
        String files = active.body().replace("'", "\\u0027");
        String changed = files.replace("/*", "/moved/*");
        String tag = "If-Match: " + active.header("ETag");
        assertThat(expect(200, "POST", "revisions/check", files.replace("InetAddress", "Address"))
                        .body())
                .contains("\"valid\":false", "web.xml");
        assertThat(expect(200, "POST", "revisions/difference", changed).body()).contains("+<servlet-mapping>");
        expect(428, "POST", "revisions", changed);
        expect(400, "POST", "revisions/difference", "{'files':{'a.js':'" + active.find("(\\[hidden:\\w+])") + "'}}");
        expect(400, "POST", "revisions", files.replace("InetAddress", "Address"), tag);
        Message applied = expect(201, "POST", "revisions", changed, tag);
        expect(412, "POST", "revisions", files, tag);
        assertThat(client.get("/a").status()).isEqualTo(404);
        assertThat(get("explain?url=/moved/a")).contains(backend.address());
        expect(
                201,
                "POST",
                "revisions/" + (activeRevision() - 1) + "/rollback",
                "",
                "If-Match: " + applied.header("ETag"));
        received(client.get("/a"));
        assertThat(get("revisions?limit=2")).contains("Rolled back", "\"next\"");
        assertThat(get("keys")).contains("signing");
        expect(204, "DELETE", "cache?url=*", "");
    }

    @Test
    void theDocumentHasEveryRouteAndAnAuditorChangesNothing() throws IOException {
        Map<?, ?> paths = (Map<?, ?>)
                object(gateway.adminClient().get(BASE + "openapi.json")).get("paths");
        token = newToken("auditor");
        List<String> described = new ArrayList<>();
        paths.forEach((path, methods) -> ((Map<?, ?>) methods)
                .keySet()
                .forEach(method -> described.add(method.toString().toUpperCase(Locale.ROOT) + " " + path)));
        for (String route : described) {
            Message answer = call(
                    route.split(" ")[0],
                    route.split(" /v1/")[1]
                                    .replace("{name}", admin)
                                    .replace("{number}", "1")
                                    .replace("{purpose}", "url")
                                    .replace("{id}", "none")
                            + "?url=/",
                    route.matches("(POST|PATCH).*") ? "{'name':'a.test','pem':'','files':{},'disabled':true}" : "",
                    "If-Match: " + activeRevision());
            assertThat(answer.status())
                    .as("%s: %s", route, answer)
                    .isEqualTo(route.contains("{id}") ? 404 : route.startsWith("GET") ? 200 : 403);
            assertThat(answer.body()).as(route).doesNotContain("no such call");
        }
        long declared = 0;
        try (Stream<Path> sources = Files.list(Path.of("../admin-api/src/main/java/io/gatehouse/api"))) {
            for (Path source : sources.toList()) {
                declared += Files.readAllLines(source).stream()
                        .filter(line -> line.matches(" *@(GET|POST|PUT|PATCH|DELETE)"))
                        .count();
            }
        }
        assertThat(described).hasSize((int) declared);
        expect(404, "GET", "nothing", "");
        assertThat(get("audit?kind=refusal&q=auditor-" + admin)).contains("403 from the API");
    }

    @Test
    void aTokenIsKeptAsAHashAndWorksOnlyOnTheAdminPortUntilItExpires() {
        token = gateway.command("", "api-token", "add", "shell-" + admin, "--role", "auditor", "--days", "1")
                .output()
                .strip();
        get("users");
        assertThat(String.join("", gateway.database.sql("SELECT t::text FROM api_token t")))
                .doesNotContain(token.substring(12));
        assertThat(client.get(BASE + "users", "Authorization: Bearer " + token).status())
                .isEqualTo(404);
        assertThat(console.client.get(BASE + "users").status()).isEqualTo(401);
        gateway.database.sql("UPDATE api_token SET expires_at = now()");
        assertThat(expect(401, "GET", "users", "").header("WWW-Authenticate")).startsWith("Bearer");
    }
}

package io.gatehouse.it.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.OwnClasses;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Hosts, contexts and mappings. */
class RoutingIT extends GatewayTest {

    private String trail(Client from, String path) {
        return received(from.get(path)).header("X-Trail");
    }

    @Test
    void theLongestServletMappingWinsAndFiltersRunOncePerMapping() {
        Site site = new Site()
                .tracer("TestFilter1", "/test/*")
                .map("filter", "TestFilter1", "<url-pattern>/test/foo/*</url-pattern>")
                .tracer("TestFilter2", "/test/foo/*")
                .connector("TestServlet1", "/test/*", backend, "HostName=TestServlet1")
                .connector("TestServlet2", "/test/foo/*", backend, "HostName=TestServlet2")
                .map("servlet", "TestServlet2", "<url-pattern>/test/bar/*</url-pattern>");
        gateway.serveHosts(
                "", "<Host name='localhost'><Context path='/store' docBase='store'/></Host>", Map.of("store", site));
        Map.of(
                        "/store/test/", "TestServlet1 TestFilter1",
                        "/store/test/egal", "TestServlet1 TestFilter1",
                        "/store/test/foo/doit", "TestServlet2 TestFilter1,TestFilter1,TestFilter2",
                        "/store/test/bar/egal", "TestServlet2 TestFilter1")
                .forEach((path, way) -> {
                    Message request = received(client.get(path));
                    assertThat(request.header("Host") + " " + request.header("X-Trail"))
                            .isEqualTo(way);
                });
        assertThat(client.get("/store/test").status()).isEqualTo(404);
    }

    @Test
    void everyKindOfPatternAndExclusionApplies() {
        gateway.serve(new Site()
                .tracer("exact", "/login.do")
                .tracer("extension", "*.pdf")
                .tracer("open", "/sap*")
                .tracer("path", "/admin/*")
                .tracer("byServlet", "")
                .map("filter", "byServlet", "<servlet-name>Other</servlet-name>")
                .tracer("guard", "")
                .map(
                        "filter",
                        "guard",
                        "<url-pattern>/g/*</url-pattern><exclude-url-regex>/g/public/.*</exclude-url-regex>")
                .tracer("inside", "")
                .map(
                        "filter",
                        "inside",
                        "<url-pattern>/ip/*</url-pattern><IP>127.0.0.4/30, 10.0.0.0/8</IP><exclude-IP>127.0.0.5</exclude-IP>")
                .app(backend)
                .connector("Other", "/other/*", backend));
        Map.of(
                        "/login.do",
                        "exact",
                        "/admin/a.pdf",
                        "extension,path",
                        "/sap(abc)/x",
                        "open",
                        "/admin",
                        "path",
                        "/%61dmin;x=1/y",
                        "path",
                        "/other/x",
                        "byServlet",
                        "/g/x/g/public/y",
                        "guard")
                .forEach((path, filters) ->
                        assertThat(trail(client, path)).as(path).isEqualTo(filters));
        Stream.of("/login.do/x", "/a.pdf/x", "/administrator", "/g/public/x", "/ip/x")
                .forEach(path -> assertThat(trail(client, path)).as(path).isNull());
        assertThat(trail(gateway.client().from("127.0.0.6"), "/ip/x")).isEqualTo("inside");
        assertThat(trail(gateway.client().from("127.0.0.5"), "/ip/x")).isNull();
    }

    @Test
    void anEncodedSlashOrSemicolonCannotStepAroundAFilter() {
        gateway.serve(new Site().tracer("guard", "/admin/*").app(backend, "AllowEncodedSlashes=true"));
        assertThat(client.get("/admin%2Fusers").status()).isEqualTo(400);
        assertThat(client.get("/x/..%2Fadmin/users").status()).isEqualTo(400);
        assertThat(client.get("/admin%3Bx/users").status()).isEqualTo(400);
        assertThat(client.get("/%3B/admin/users").status()).isEqualTo(400);
        assertThat(trail(client, "/admin/a%2Fb%3Bc")).isEqualTo("guard");
    }

    @Test
    void hostsAreChosenByNameAndContextsByPath() {
        Function<String, Site> named = name -> new Site().app(backend, "HostName=" + name);
        gateway.serveHosts(
                "<Connector name='shop.example' port='443' serverAlias='*.shop.example'/>",
                "<Host name='localhost'><Context docBase='main'/><Context path='/wiki' docBase='wiki'/></Host><Host name='Shop.example'><Context docBase='shop'/></Host>",
                Map.of("main", named.apply("main"), "wiki", named.apply("wiki"), "shop", named.apply("shop")));
        Map.of(
                        "shop.example /",
                        "shop",
                        "SHOP.example.:8443 /wiki/",
                        "shop",
                        "eu.shop.example /",
                        "shop",
                        "unknown.example /",
                        "main",
                        "localhost /wiki/a",
                        "wiki",
                        "localhost /wikipedia",
                        "main")
                .forEach((request, app) -> assertThat(received(gateway.plainClient()
                                        .get(request.split(" ")[1], "Host: " + request.split(" ")[0]))
                                .header("Host"))
                        .isEqualTo(app));
        assertThat(client.get("/wiki?a=1").location()).isEqualTo("/wiki/?a=1");
    }

    @Test
    void contextAttributesDecideBeforeAnyFilter() {
        Site site = new Site().tracer("guard", "/app/admin/*").connector("App", "/app/*", backend);
        gateway.serveHosts("<Server LimitRequestBody='10' MaxClients='600'/>", """
                <Host name='localhost'>
                  <Context docBase='site' entryURI='/app/start' trailingSlashRedirect='true'/>
                  <Context path='/deny' docBase='site' unsecureConnection='deny' allowedMethods='ALL-HTTP -POST'/>
                  <Context path='/up' docBase='site' unsecureConnection='redirect' caseSensitiveMapping='false'/>
                  <Context path='/away' docBase='site' unsecureConnection='redirect' unsecureConnectionRedirect='https://secure.example'/>
                </Host>""", Map.of("site", site));
        Client plain = gateway.plainClient();
        assertThat(client.get("/").location()).isEqualTo("/app/start");
        assertThat(client.get("/app?x=1").location()).isEqualTo("/app/?x=1");
        assertThat(client.send("PUT", "/app/", "").header("Allow")).isEqualTo("GET, POST");
        assertThat(client.post("/app/", "more=than+ten").status()).isEqualTo(413);
        assertThat(plain.get("/deny/app/").status()).isEqualTo(403);
        assertThat(client.post("/deny/app/", "").status()).isEqualTo(405);
        received(client.send("PUT", "/deny/app/", ""));
        assertThat(plain.get("/up/app/a?b").location()).isEqualTo(client.origin() + "/up/app/a?b");
        assertThat(plain.get("/away/app/").location()).isEqualTo("https://secure.example/away/app/");
        assertThat(trail(client, "/UP/App/ADMIN/x")).isEqualTo("guard");
        assertThat(client.get("/APP/x").status()).isEqualTo(404);
    }

    @Test
    void rejectIfMaxThreadsAnswers503InsteadOfQueueing() throws IOException {
        backend.answering(call -> letPass(30));
        gateway.serveHosts(
                "",
                "<Host name='localhost'><Context docBase='busy' rejectIfMaxThreads='true'/></Host>",
                Map.of("busy", new Site().app(backend)));
        List<Socket> hanging = Parallel.run(
                Gateway.WORKER_THREADS / 2, i -> gateway.plainClient().begin("POST", "/", ""));
        await().until(() -> backend.requests().size() == hanging.size());
        assertThat(client.get("/").status()).isEqualTo(503);
        for (Socket socket : hanging) {
            socket.close();
        }
    }

    @Test
    void theReservedPathAndTheAdminPortNeverReachABackend() {
        gateway.serve(new Site().app(backend));
        assertThat(Stream.of("/_gatehouse/health/live", "/_gatehouse/admin/", "/%5Fgatehouse/x")
                        .map(path -> client.get(path).status()))
                .containsOnly(404);
        assertThat(gateway.adminClient().get("/_gatehouse/health/ready").body()).contains("UP");
        assertThat(gateway.adminClient()
                        .from("127.0.0.3")
                        .get("/_gatehouse/health/live")
                        .status())
                .isEqualTo(403);
        assertThat(gateway.adminClient().get("/").location()).isEqualTo("/_gatehouse/admin/");
        assertThat(gateway.adminClient().get("/a").status()).isEqualTo(404);
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void reloadsDropNoRequestAndNoSessionAndABrokenFileChangesNothing() throws Exception {
        IntFunction<Site> version = number -> new Site()
                .servlet("Store", "LocalSessionStoreServlet", "", "MaxLifetime=" + (1000 + number))
                .sessionFilter()
                .login()
                .app(backend, "HostName=v" + number);
        gateway.serve(version.apply(0));
        client.loggedInAs(gateway.newUser());
        AtomicBoolean reloading = new AtomicBoolean(true);
        CompletableFuture<Set<Integer>> statuses = CompletableFuture.supplyAsync(
                () -> Stream.generate(() -> client.get("/").status())
                        .takeWhile(any -> reloading.get())
                        .collect(Collectors.toSet()));
        IntStream.rangeClosed(1, 5).forEach(number -> gateway.serve(version.apply(number)));
        reloading.set(false);
        assertThat(statuses.get()).containsOnly(200);
        assertThat(backend.connectionCount()).isLessThan(4);

        gateway.write("web.xml", version.apply(6).toString().replace("HostName", "HostNane"));
        await().until(() -> log().contains("Did you mean 'HostName'?"));
        assertThat(received(client.get("/")).header("Host")).isEqualTo("v5");
    }

    @Test
    void aUsersOwnFilterLoadsAndItsNewPathGetsThatPathsFilters() throws IOException {
        OwnClasses.compile(gateway.config, "Shortcut", """
                import jakarta.servlet.*;
                import jakarta.servlet.http.*;
                public class Shortcut extends HttpFilter {
                    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain) throws java.io.IOException, ServletException {
                        response.setHeader("X-Seen", request.getParameter("a"));
                        chain.doFilter(new HttpServletRequestWrapper(request) {
                            public String getRequestURI() { return getInitParameter("To"); }
                        }, response);
                    }
                }""");
        gateway.serve(new Site()
                .tracer("guard", "/admin/*")
                .filter("Own", "Shortcut", "/short", "To=/admin/page")
                .app(backend));
        Message response = client.post("/short", "a=1");
        Message request = received(response);
        assertThat(List.of(request.target(), request.header("X-Trail"), request.body(), response.header("X-Seen")))
                .containsExactly("/admin/page", "guard", "a=1", "1");
    }
}

package io.gatehouse.it.session;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.net.Socket;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** A parent and its child, of which only one holds the login. */
class ChildLoginIT extends GatewayTest {
    private final String application = "child" + UUID.randomUUID().toString().substring(0, 8);

    private Site parent(String... parameters) {
        return new Site()
                .applicationId(application)
                .servlet("Store", "PostgreSQLSessionStoreServlet", "", "Anonymous.MaxSessions=4")
                .sessionFilter(parameters)
                .loginServices();
    }

    private static Site child(Site site) {
        return site.filter(
                "Child",
                "SessionManagementFilter",
                "/app/*",
                "Servlet=Store",
                "Identification=custom",
                "Custom.RequiredIdentifiers=HEADER:Host",
                "Custom.OptionalIdentifiers=PARAM:tenant",
                "Custom.BindToParentSession=true");
    }

    private void serveWithLoginInTheChild() {
        gateway.serve(child(parent()).loginFilter("Login", "/app/*").app(backend));
    }

    private List<String> anonymousSessions() {
        return gateway.database.sql(
                "SELECT session_id FROM session WHERE owner_id = 0 AND session_id LIKE ?", application + ":%");
    }

    @Test
    void aCookieFromBeforeTheChildsLoginDoesNotShareIt() {
        serveWithLoginInTheChild();
        Client planter = gateway.client();
        planter.get("/app/");
        assertThat(planter.cookies()).containsKey("gate");

        client.withCookiesOf(planter).logIn("/app/", gateway.newUser());

        received(client.get("/app/"));
        assertThat(planter.get("/app/").location()).isEqualTo("/app/?login");
    }

    @Test
    void norDoesARequestThatShowedThatCookieInTimeAndThenHeldItsBodyBack() throws Exception {
        serveWithLoginInTheChild();
        Client planter = gateway.client();
        planter.get("/app/");
        try (Socket held = planter.begin("POST", "/app/held", "", Client.FORM, "Content-Length: 3")) {
            letPass(0.3);
            client.withCookiesOf(planter).logIn("/app/", gateway.newUser());

            held.getOutputStream().write("a=1".getBytes(US_ASCII));

            // It is sent to the login instead if the gateway was slow to look at its cookie.
            assertThat(new String(held.getInputStream().readNBytes(12), US_ASCII))
                    .isIn("HTTP/1.1 403", "HTTP/1.1 302");
        }
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void parallelLoginsInAChildKeepTheirParent() {
        gateway.serve(
                child(parent("Cookie.KeepOldCookieTimeout=10"))
                        .loginFilter("Login", "/app/*")
                        .app(backend),
                "<auth><Realm name='default'><Flow><Step type='basic'/></Flow></Realm></auth>");
        String basic = Client.basic(gateway.newUser(), Gateway.PASSWORD);
        client.get("/app/");

        List<Message> replies =
                Parallel.run(4, i -> gateway.client().withCookiesOf(client).get("/app/", basic));

        assertThat(replies).extracting(Message::status).containsOnly(200);
        assertThat(replies)
                .filteredOn(reply -> reply.header("Set-Cookie") != null)
                .hasSize(1);
    }

    @Test
    void theParentPassesToTheNextUserOfTheBrowser() {
        serveWithLoginInTheChild();
        client.logIn("/app/", gateway.newUser());
        client.get("/app/?logout");

        client.logIn("/app/", gateway.newUser());

        assertThat(gateway.database.sql(
                        "SELECT DISTINCT owner_id FROM session WHERE session_id LIKE ?", application + ":%"))
                .hasSize(1);
    }

    @Test
    void aFloodDoesNotPushOutTheParentOfALogin() throws InterruptedException {
        serveWithLoginInTheChild();
        client.logIn("/app/", gateway.newUser());
        assertThat(anonymousSessions()).isEmpty();
        // Of sessions made within one second, any may go first.
        letPass(1);
        for (int i = 0; i < 6; i++) {
            gateway.client().get("/app/");
        }
        received(client.get("/app/"));
    }

    @Test
    void aChildFromBeforeItsParentsLoginBecomesTheUsersToo() {
        gateway.serve(child(parent().loginFilter("Login", "/private/*")).app(backend));
        received(client.get("/app/"));
        client.logIn("/private/", gateway.newUser());
        assertThat(anonymousSessions()).hasSize(1);

        received(client.get("/app/"));

        await().until(() -> anonymousSessions().isEmpty());
    }
}

package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** A parent and its child, of which only one holds the login. */
class ChildLoginIT extends GatewayTest {
    private final String application = "child" + UUID.randomUUID().toString().substring(0, 8);

    private Site parent() {
        return new Site()
                .applicationId(application)
                .servlet("Store", "PostgreSQLSessionStoreServlet", "", "Anonymous.MaxSessions=4")
                .sessionFilter()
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

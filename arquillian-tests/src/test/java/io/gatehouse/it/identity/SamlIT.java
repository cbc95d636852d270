package io.gatehouse.it.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestIdp;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The browser's way through a SAML provider. What an answer must hold is tested beside its reader. */
class SamlIT extends GatewayTest {
    private static final String CONSUMER = "/_gatehouse/saml/acs";
    private static final String CROSS_SITE = "Sec-Fetch-Site: cross-site";

    private TestIdp idp;

    private Backend metadata;

    @BeforeEach
    void startProvider() throws Exception {
        idp = new TestIdp(TestProvider.KEY, client.origin() + CONSUMER);
        metadata = newBackend(0).saying(TestIdp.metadata(TestProvider.KEY));
    }

    private String provider(String attributes) {
        return "<SamlProvider name='idp' metadata='http://%s/' entityId='%s' allow='group:staff' %s><Level name='auth.strong' acr='gold'/></SamlProvider>"
                .formatted(metadata.address(), TestIdp.AUDIENCE, attributes);
    }

    private void serve(String attributes) {
        gateway.serve(new Site().session().login().app(backend), ProviderTest.realm("", provider(attributes)));
    }

    /** As from the provider's page: without the cookie. */
    private Message post(String requestId, String relayState) {
        return post(gateway.client(), requestId, relayState);
    }

    private Message post(Client who, String requestId, String relayState) {
        return who.post(
                CONSUMER,
                "RelayState=" + relayState + "&SAMLResponse="
                        + TestIdp.escaped(TestIdp.base64(idp.response(requestId, idp.signed(idp.assertion(requestId)))
                                .getBytes(UTF_8))),
                CROSS_SITE);
    }

    private Message answer(Message redirect) throws IOException {
        String relayState = redirect.location().replaceFirst(".*RelayState=", "");
        assertThat(relayState).hasSizeLessThan(80);
        return post(
                new Message("", List.of(), TestIdp.messageIn(redirect.location())).find(" ID=\"([^\"]+)"), relayState);
    }

    private int status(Client who) {
        return who.get("/", "Accept: application/json").status();
    }

    @Test
    void anAnswerWithoutTheCookieLogsInOnlyTheBrowserThatAsked() throws Exception {
        serve("");
        Message answered = answer(client.post("/form?a=1", "kept=1"));
        Client stranger = gateway.client();
        stranger.get(answered.location());
        assertThat(status(stranger)).isEqualTo(401);

        Message arrived = received(client.follow(answered));
        assertThat(List.of(
                        arrived.target(),
                        arrived.body(),
                        arrived.tokenField("userid"),
                        arrived.tokenField("roles"),
                        arrived.tokenField("authLevel")))
                .containsExactly("/form?a=1", "kept=1", "carol", "sales,staff", "auth.strong");
        assertThat(post("", "/").status()).isEqualTo(400);
        assertThat(client.get("/_gatehouse/saml/metadata").body())
                .contains("entityID=\"urn:gate\"", client.origin() + CONSUMER);
    }

    @Test
    void aLoginThatTheProviderStartsLeadsToAPageOfThisSite() throws Exception {
        serve("idpInitiated='true'");
        Message answered = post(client, "", "/report?a=1");
        Client stranger = gateway.client();
        stranger.get(answered.location());
        assertThat(status(stranger)).isEqualTo(401);
        Message arrived = received(client.follow(answered));
        assertThat(arrived.target()).isEqualTo("/report?a=1");
        assertThat(arrived.toString()).doesNotContain("gatehouse-saml");
        assertThat(received(stranger.follow(post(stranger, "", "//other.test/")))
                        .target())
                .isEqualTo("/");
    }

    @Test
    void theProvidersNewKeyIsBelievedOnceItsMetadataHasIt() throws Exception {
        serve("");
        received(client.follow(answer(client.get("/"))));

        TestIdentity next = TestIdentity.authority("next", "RSA");
        metadata.saying(TestIdp.metadata(next));
        idp = new TestIdp(next, idp.recipient());
        Client later = gateway.client();
        received(later.follow(answer(later.get("/"))));

        idp = new TestIdp(TestProvider.KEY, idp.recipient());
        Client withOldKey = gateway.client();
        withOldKey.get(answer(withOldKey.get("/")).location());
        assertThat(status(withOldKey)).isEqualTo(401);
    }

    @Test
    void aLogoutEndsTheLoginsOfEveryRealmThatUsesTheProvider() throws Exception {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("One", "/one/*")
                        .loginFilter("Two", "/two/*", "Realm=two")
                        .app(backend),
                "<auth><Realm name='default'>%1$s</Realm><Realm name='two'>%1$s</Realm></auth>"
                        .formatted(provider("")));
        Client other = gateway.client();
        received(client.follow(answer(client.get("/one/"))));
        received(other.follow(answer(other.get("/two/"))));

        String logout = client.origin() + "/_gatehouse/saml/logout";
        gateway.client().get(logout + "?" + idp.logoutQuery(logout, "one"));

        assertThat(List.of(client.get("/one/").status(), other.get("/two/").status()))
                .containsOnly(302);
    }

    @Test
    void logoutsGoBothWays() throws Exception {
        serve("");
        String logout = client.origin() + "/_gatehouse/saml/logout";
        received(client.follow(answer(client.get("/"))));
        gateway.client().get(logout + "?" + idp.logoutQuery(logout, "another"));
        assertThat(status(client)).isEqualTo(200);
        assertThat(TestIdp.messageIn(gateway.client()
                        .get(logout + "?" + idp.logoutQuery(logout, "one"))
                        .location()))
                .contains("LogoutResponse", "Success");
        assertThat(status(client)).isEqualTo(401);

        received(client.follow(answer(client.get("/"))));
        String asked = client.get("/?logout").location();
        assertThat(TestIdp.messageIn(asked)).contains(">carol</saml:NameID>", ">one<");
        assertThat(status(client)).isEqualTo(401);
        assertThat(client.visit(logout + "?SAMLResponse=x&RelayState=" + asked.replaceFirst(".*RelayState=", ""))
                        .body())
                .contains("You are logged out", "Log in again");
    }
}

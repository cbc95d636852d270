package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Logging in at a provider, and what is refused. */
@Tag("long")
class OpenIdLoginIT extends ProviderTest {
    private Message logInAnew() {
        return new Person(provider).open("/");
    }

    private void assertRefused(String reason) {
        int before = backend.requests().size();
        Message page = logInAnew();
        assertThat(page.status() + page.body()).startsWith("403").contains(reason);
        assertThat(backend.requests()).hasSize(before);
    }

    @Test
    void aLoneProviderNeedsNoPageAndIsNotAskedAgain() {
        provider.claims.put("realm_access", Map.of("roles", List.of("/staff", "a,b")));
        provider.userInfo.putAll(Map.of("name", "Carol C", "preferred_username", "not from here"));
        gateway.serve(
                site().with(
                                "HeaderDelegationFilter",
                                "DelegateToBackend=X-Name:AUTH:claim.name\nAuthorization:AUTH:oidc.authorization")
                        .app(backend),
                realm("", provider.element("corp", "", "groupsClaim=realm_access.roles"))
                        .replace("</auth>", """
                <TokenAssembler name='Own'><Selector resource='/own'/><TokenSpec><field src='session' key='claim.realm_access.roles' as='nested'/></TokenSpec></TokenAssembler></auth>"""));
        Message first = person.ask("/staff?a=1", "");
        assertThat(first.location()).startsWith(provider.origin + "/authorize?");
        Message seen = received(person.follow(first));
        assertThat(provider.lastLogin).containsEntry("redirect_uri", client.origin() + "/_gatehouse/oidc/callback");
        assertThat(Stream.of("userid", "roles", "provider", "subject").map(seen::tokenField))
                .containsExactly("carol", "staff", "corp", "subject-1");
        assertThat(seen.target() + " " + seen.header("X-Name") + " " + seen.header("Authorization"))
                .startsWith("/staff?a=1 Carol C Bearer access-");
        int calls = provider.server.requests().size();
        assertThat(received(person.open("/own")).tokenField("nested")).isEqualTo("/staff,a,b");
        assertThat(provider.server.requests()).hasSize(calls);
        assertThat(gateway.database.sql("SELECT encode(sealed, 'escape') FROM provider_grant"))
                .isNotEmpty()
                .noneMatch(stored -> stored.contains("access-"));
        await().until(() -> gateway.database
                .sql("SELECT concat(action, subject, detail) FROM audit_event WHERE actor = 'carol'")
                .toString()
                .contains("through corp"));
    }

    @Test
    void eachTabFinishesAtItsOwnPageAndAPostIsKept() {
        serve();
        String longQuery = "/second?" + "x".repeat(3000);
        List<String> callbacks = Stream.of(longQuery, "/third?b")
                .map(path -> person.next(person.ask(path, "")))
                .toList();
        String ofPost = person.next(person.ask("/order", "item=7"));
        Message order = received(person.open(ofPost));
        assertThat(order.method() + order.target() + order.body()).isEqualTo("POST/orderitem=7");
        assertThat(callbacks.stream()
                        .map(callback -> received(person.open(callback)).target()))
                .containsExactly(longQuery, "/third?b");
    }

    @Test
    void aTabWhoseCookieWasReplacedStillFinishes() {
        serve();
        String first = person.next(person.ask("/first", ""));
        person.at("localhost").cookies().clear();
        person.ask("/second", "");
        assertThat(received(person.open(first)).target()).isEqualTo("/first");
    }

    @Test
    void noOtherBrowserCanFinishALoginAndNoAnswerCountsTwice() {
        serve();
        String callback = person.next(person.ask("/", ""));
        assertThat(new Person().open(callback).body()).contains("another browser");
        Person other = new Person();
        other.ask("/", "");
        String retry = other.ask(other.next(other.ask(callback, "")), "").location();
        assertThat(retry).doesNotContain("isiwebanswer");
        assertThat(isLoggedIn(other, "localhost")).isFalse();
        assertThat(provider.calls("/token")).isZero();

        Person planter = new Person();
        planter.at("localhost").withCookiesOf(person.at("localhost"));
        received(person.open(callback));
        assertThat(isLoggedIn(planter, "localhost")).isFalse();
        received(person.open(callback));
        assertThat(provider.calls("/token")).isOne();
        assertThat(Stream.of(
                        callback.replace("state=", "state=A"),
                        callback.replace("localhost", "elsewhere.test"),
                        "/_gatehouse/oidc/callback"))
                .allMatch(address -> new Person().ask(address, "").status() == 400);
    }

    @Test
    void aStolenCodeIsOfNoUseInAnotherAttempt() {
        serve();
        String stolen = TestProvider.fields(person.next(person.ask("/", ""))).get("code");
        Person thief = new Person(provider);
        String own = thief.next(thief.ask("/", ""));
        assertThat(thief.open(own.replaceFirst("code=.*", "code=" + stolen)).body())
                .contains("invalid_grant");
        assertThat(thief.open(thief.next(thief.ask("/", "")) + "&iss=https://other.example")
                        .body())
                .contains("(iss)");
        assertThat(thief.open(thief.next(thief.ask("/", "")).replaceFirst("code=.*", "error=%3Cb%3Eaccess_denied"))
                        .body())
                .contains("&lt;b&gt;access_denied");
    }

    @Test
    void eachFaultOfATokenIsNamedAndNoneGivesAServerError() {
        serve("clockTolerance=10");
        Map<String, Object> good = new HashMap<>(provider.claims);
        record Fault(String claim, Object value, String reason) {}
        for (Fault fault : List.of(
                new Fault("aud", List.of("other"), "(aud)"),
                new Fault("iss", "https://other.example", "(iss)"),
                new Fault("nonce", "old", "(nonce)"),
                new Fault("azp", "other", "(azp)"),
                new Fault("exp", 1000, "exp is"),
                new Fault("exp", null, "no usable exp"),
                new Fault("exp", Map.of(), "no usable exp"),
                new Fault("preferred_username", "a\nb", "cannot be used"),
                new Fault("_claim_names", Map.of("groups", "src1"), "left the groups out"),
                new Fault("iat", TestProvider.now() + 100, "clockTolerance is 10"))) {
            provider.claims.put(fault.claim, fault.value);
            provider.claims.remove("groups");
            assertRefused(fault.reason);
            provider.claims.clear();
            provider.claims.putAll(good);
        }
        await().untilAsserted(() -> assertThat(log()).containsPattern("iat is \\d+ seconds in the future"));
        provider.userInfo.put("sub", "somebody else");
        assertRefused("(sub)");
        provider.userInfo.clear();
        serve();
        provider.claims.putAll(Map.of("iat", TestProvider.now() + 32, "aud", List.of("other", TestProvider.CLIENT)));
        received(logInAnew());
    }

    @Test
    void anUnknownKeyIsLookedForButNotAgainAtOnce() {
        serve();
        received(logInAnew());
        provider.published.put("two", TestProvider.OTHER_KEY);
        provider.signer = TestProvider.OTHER_KEY;
        provider.keyId = "two";
        received(logInAnew());
        for (String id : List.of("one", "three", "four")) {
            provider.keyId = id;
            assertRefused("not signed by a key of the provider");
        }
        assertThat(provider.calls("/keys")).isEqualTo(2);
    }

    @Test
    void allowSaysWhoMayEnterAndAnAddressCountsOnlyIfItIsVerified() {
        serve("allow=group:admins, domain:example.org user:dave");
        provider.claims.putAll(Map.of("email", "carol@example.org", "email_verified", false));
        assertRefused("email_verified");
        provider.claims.put("email_verified", true);
        received(logInAnew());
        provider.claims.put("email", "carol@notexample.org");
        assertRefused("carol is not among those");
        provider.claims.put("preferred_username", "dave");
        received(logInAnew());
        serve("userClaim=email");
        provider.claims.remove("email_verified");
        assertRefused("email_verified");
    }

    @Test
    void anIssuerOfManyTenantsAdmitsOnlyThoseListed() {
        provider.metadata.put("issuer", provider.origin + "/{tenantid}/v2.0");
        String issuer = "issuer=" + provider.origin + "/organizations/v2.0";
        serve(issuer);
        assertThat(logInAnew().status()).isEqualTo(503);
        serve(issuer, "tenants=ours");
        provider.claims.putAll(Map.of("tid", "ours", "iss", provider.origin + "/ours/v2.0"));
        received(logInAnew());
        provider.claims.put("iss", provider.origin + "/theirs/v2.0");
        assertRefused("(iss)");
        provider.claims.put("tid", "theirs");
        assertRefused("(tid)");
    }

    @Test
    void manyGroupsMakeNoLargeHeaderAndStillCount() {
        provider.claims.put(
                "groups",
                Stream.concat(
                                Stream.of("staff"),
                                Stream.generate(() -> UUID.randomUUID().toString())
                                        .limit(500))
                        .toList());
        serve();
        Message seen = received(person.open("/staff"));
        assertThat(seen.tokenField("roles")).isEqualTo("staff");
        assertThat(seen.lines().toString() + person.at("localhost").cookies()).hasSizeLessThan(2500);
        String unnamed = ((List<?>) provider.claims.get("groups")).get(9).toString();
        gateway.serve(
                site().filter("Later", "SecurityRoleFilter", "/*", "RolesForbidden=" + unnamed)
                        .app(backend),
                realm("", provider.element("corp", "")));
        assertThat(person.open("/staff").status()).isEqualTo(403);
    }

    @Test
    void peopleOfTheSameNameShareNothing() throws IOException {
        String local = gateway.newUser("admins");
        TestProvider partner = new TestProvider(newBackend(0), "http://127.0.0.1:");
        Stream.of(provider, partner).forEach(each -> each.claims.put("preferred_username", local));
        serveRealm(provider.element("corp", "", "label=Our Company")
                + partner.element("partner", "", "userSuffix=@partner", "groupPrefix=partner-") + """
                <Flow><FirstOf><Step type='oidc' provider='corp'/><Step type='password'/><Step type='oidc' provider='partner'/></FirstOf></Flow>
                <Flow method='stepup' level='auth.strong'><Step type='password'/></Flow>""");
        Message page = person.open("/");
        assertThat(page.body()).contains("isiwebpasswd", "Log in with Our Company", "Log in with partner");
        assertThat(received(person.open(page.find("id=\"provider-corp\"[^>]* href=\"([^\"]*)")))
                        .tokenField("roles"))
                .isEqualTo("staff");
        assertThat(person.follow(person.ask("/strong?stepup", Client.credentials(local, Gateway.PASSWORD)))
                        .status())
                .isEqualTo(403);
        assertThat(person.open("/?changepassword").body()).contains("cannot be changed");

        Person guest = new Person(partner);
        Message seen = received(guest.open("/?login&isiwebprovider=partner"));
        assertThat(seen.tokenField("userid") + " " + seen.tokenField("roles"))
                .isEqualTo(local + "@partner partner-staff");
        assertThat(sendLogout(partner.logoutToken(Map.of("iss", provider.origin, "sub", "subject-1"))
                                .replaceFirst("\\.[^.]*$", ".AAAA"))
                        .status())
                .isEqualTo(400);
        assertThat(sendLogout(partner.logoutToken(Map.of("sub", "subject-1"))).status())
                .isEqualTo(200);
        assertThat(List.of(isLoggedIn(guest, "localhost"), isLoggedIn(person, "localhost")))
                .containsExactly(false, true);
        provider.claims.put("preferred_username", "boss@partner");
        assertThat(new Person(provider).open("/?login&isiwebprovider=corp").status())
                .isEqualTo(403);
    }

    @Test
    void anAuthenticatorFollowsTheSubjectAndNotTheName() {
        serveRealm(
                provider.element("corp", "") + "<Flow><Step type='oidc' provider='corp'/><Step type='totp'/></Flow>");
        Message enrol = person.open("/a");
        assertThat(isLoggedIn(person, "localhost")).isFalse();
        String secret = enrol.find("<pre>(\\w+)");
        assertThat(received(person.submit(person.submit(enrol, "isiwebotp=" + code(secret, 0)), "isiwebsaved=true"))
                        .target())
                .isEqualTo("/a");
        provider.claims.put("preferred_username", "carol-married");
        Person again = new Person(provider);
        assertThat(received(again.submit(again.open("/"), "isiwebotp=" + code(secret, 1)))
                        .tokenField("userid"))
                .isEqualTo("carol-married");
        assertThat(gateway.command("", "user", "reset-totp", "subject-1", "--issuer", provider.origin)
                        .output())
                .contains("Removed");
        assertThat(logInAnew().body()).contains("qrcode");
    }

    @Test
    void acrAndAmrGiveALevelAndAStepUpAsksForIt() {
        serveRealm(provider.element("corp", STRONG)
                + "<Flow method='stepup' level='auth.strong'><Step type='oidc' provider='corp'/></Flow>");
        assertThat(received(person.open("/")).tokenField("authLevel")).isEqualTo("auth.weak");
        provider.claims.put("acr", "gold");
        assertThat(received(person.open("/strong")).tokenField("authLevel")).isEqualTo("auth.strong");
        assertThat(provider.lastLogin).containsEntry("acr_values", "gold");

        provider.claims.remove("acr");
        assertThat(new Person(provider).open("/strong").body()).contains("not strong enough");
        Person weak = new Person(provider);
        received(weak.open("/"));
        provider.claims.putAll(Map.of("amr", List.of("pwd", "otp"), "sub", "subject-2"));
        assertThat(weak.open("/strong").body()).contains("another user");
        assertThat(received(logInAnew()).tokenField("authLevel")).isEqualTo("auth.strong");
    }

    @Test
    void aProvidersLevelIsOnlyForItsOwnStepAndPerson() {
        String local = gateway.newUser();
        provider.claims.put("acr", "gold");
        serveRealm(provider.element("corp", STRONG)
                + "<Flow><FirstOf><Step type='basic'/><Step type='oidc' provider='corp'/></FirstOf></Flow>");
        String answer = person.next(person.ask(person.next(person.ask("/", "")), ""));
        Message seen = received(person.follow(person.ask(answer, "", Client.basic(local, Gateway.PASSWORD))));
        assertThat(seen.tokenField("userid") + " " + seen.tokenField("authLevel"))
                .isEqualTo(local + " auth.weak");

        provider.claims.remove("acr");
        serveRealm(provider.element("corp", STRONG) + """
        <Flow level='auth.strong'><FirstOf><Step type='bearer' provider='corp' audience='api'/><Step type='oidc' provider='corp' level='auth.strong'/></FirstOf></Flow>""");
        assertRefused("not strong enough");
    }

    @Test
    void unlockingDemandsANewLoginAtTheProvider() throws InterruptedException {
        gateway.serve(site("ReauthInterval=1").app(backend), realm("", provider.element("corp", "")));
        received(person.open("/"));
        letPass(2.1);
        provider.claims.put("auth_time", TestProvider.now() - 3600);
        assertThat(person.open("/").body()).contains("(auth_time)");
        assertThat(provider.lastLogin).containsEntry("max_age", "0");
        provider.claims.remove("auth_time");
        received(person.open("/"));
    }

    @Test
    void aPrivateAuthorityAndAProxyHoldForEveryCall() throws Exception {
        TestIdentity authority = TestIdentity.authority("company", "EC");
        TestProvider secure = new TestProvider(
                closedAfterwards(
                        Backend.withTls(authority.trustingContext(authority.issue("login.company.test")), false)),
                "https://login.company.test:");
        Backend proxy = newBackend(0).answering(call -> {
            try (Socket onward = new Socket(InetAddress.getLoopbackAddress(), secure.server.port())) {
                call.head(200);
                Parallel.run(
                        2,
                        way -> way == 0
                                ? call.in().transferTo(onward.getOutputStream())
                                : onward.getInputStream()
                                        .transferTo(call.socket().getOutputStream()));
            }
        });
        String way = "proxy=http://" + proxy.address();
        serveRealm(secure.element("corp", "", way));
        assertThat(new Person(secure).open("/").status()).isEqualTo(503);
        serveRealm(
                secure.element("corp", "", way, "caFile=" + gateway.write("company.pem", authority.certificatePem())));
        received(new Person(secure).open("/"));
        assertThat(secure.server.requests())
                .extracting(Message::target)
                .containsExactly("/.well-known/openid-configuration", "/token", "/keys", "/me");
    }

    @Test
    void theFragmentSurvivesTheFormAndTheProvider() {
        backend.saying("<link rel=icon href=data:,>arrived", "Content-Type: text/html");
        String page = client.origin() + "/page?a=1#section%202";
        String withForm = "<Flow><FirstOf><Step type='password'/><Step type='oidc' provider='corp'/></FirstOf></Flow>";
        try (Chromium browser = new Chromium()) {
            Map<String, Runnable> ways = Map.of(
                    "",
                    () -> browser.element("#enter").click(),
                    withForm,
                    () -> browser.logIn(gateway.newUser(), Gateway.PASSWORD),
                    withForm + " ",
                    () -> {
                        browser.element("#provider-corp").click();
                        browser.element("#enter").click();
                    });
            ways.forEach((flow, way) -> {
                serveRealm(provider.element("corp", "") + flow);
                browser.driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
                browser.driver.get("about:blank");
                browser.driver.get(page);
                way.run();
                browser.awaitText("arrived");
                assertThat(browser.driver.getCurrentUrl()).isEqualTo(page);
            });
        }
    }
}

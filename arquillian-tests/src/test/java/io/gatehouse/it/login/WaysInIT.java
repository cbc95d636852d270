package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.OwnClasses;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Basic, SOAP, one-time codes and a user's own step. */
@Tag("long")
@Tag("both-servers")
class WaysInIT extends LoginTest {
    private static final String WITH_CODE =
            realm("<Flow><Step type='password'/><Step type='totp' issuer='Example'/></Flow>");

    private String envelope(String password, String body) {
        return "<s:Envelope xmlns:s='urn:s' xmlns:w='urn:w'><s:Header><w:Security><w:UsernameToken><w:Username>" + user
                + "</w:Username><w:Password>" + password
                + "</w:Password></w:UsernameToken></w:Security></s:Header><s:Body>" + body + "</s:Body></s:Envelope>";
    }

    private Message soap(String envelope) {
        return gateway.client().send("POST", "/service", envelope, "Content-Type: text/xml", "SOAPAction: \"\"");
    }

    @Test
    void basicChallengesAndKeepsThePasswordFromTheBackend() {
        serveWith(realm("<Flow><Step type='basic'/></Flow>"));
        assertThat(client.get("/").header("WWW-Authenticate")).startsWith("Basic realm=\"default\"");
        assertThat(client.get("/", Client.basic(user, "wrong")).status()).isEqualTo(401);
        Message request = received(client.post("/", "a=1", Client.basic(user, Gateway.PASSWORD)));
        assertThat(request.tokenField("userid") + request.body() + request.header("Authorization"))
                .isEqualTo(user + "a=1" + null);
        String other = gateway.newUser();
        assertThat(received(client.get("/", Client.basic(other, Gateway.PASSWORD)))
                        .tokenField("userid"))
                .isEqualTo(other);
    }

    @Test
    void alternativesServeProgramsAndBrowsersAlike() {
        serveWith(realm(
                "<Flow><FirstOf><Step type='basic'/><Step type='soap'/><Step type='password'/></FirstOf></Flow>"));
        received(gateway.client().get("/", Client.basic(user, Gateway.PASSWORD)));
        received(soap(envelope(Gateway.PASSWORD, "")));
        received(client.loggedInAs(user).get("/"));
    }

    @Test
    void aSoapHeaderLogsInWithinItsSizeLimit() {
        String flow = realm("<Flow><Step type='soap'/></Flow>");
        String large = envelope(Gateway.PASSWORD, "x".repeat(1000));
        serveWith(flow, "BodyReadSize=600");
        assertThat(soap(envelope("wrong", "")))
                .matches(fault -> fault.status() == 401
                        && fault.header("WWW-Authenticate") != null
                        && fault.body().contains("<faultstring>The user name or password is wrong."));
        assertThat(soap("<!DOCTYPE a [<!ENTITY p '" + Gateway.PASSWORD + "'>]>" + envelope("&p;", ""))
                        .status())
                .isEqualTo(401);
        assertThat(soap(large).status()).isEqualTo(413);
        serveWith(flow, "BodyReadSize=600", "OnlySoapHeader=true");
        assertThat(received(soap(large)).body()).isEqualTo(large);
    }

    @Test
    void codesAreEnrolledAcceptedOnceAndBackedByRecoveryCodes() {
        serveWith(WITH_CODE);
        Message enrol = client.logIn("/page", user);
        assertThat(client.get("/page").location()).isEqualTo("/page?login");
        String secret = enrol.find("<pre>([A-Z2-7]{32})</pre>");
        assertThat(client.submit(enrol, "isiwebotp=000000").body()).contains("code is wrong", secret);
        String first = code(secret, 0);
        Message codes = client.submit(enrol, "isiwebotp=" + first);
        String recovery = codes.find("<pre>([A-Z2-7-]{19})");
        assertThat(received(client.follow(client.submit(codes, "isiwebsaved=true")))
                        .target())
                .isEqualTo("/page");

        Function<String, Integer> statusWith = code -> {
            Client again = gateway.client();
            return again.submit(again.logIn("/", user), "isiwebotp=" + code).status();
        };
        assertThat(Stream.of(first, code(secret, 1), recovery.toLowerCase(Locale.ROOT), recovery)
                        .map(statusWith))
                .containsExactly(200, 302, 302, 200);
        assertThat(gateway.database
                        .sql(
                                "SELECT encode(sealed_secret, 'escape') FROM totp_secret UNION SELECT code_hash FROM recovery_code")
                        .toString())
                .doesNotContain(secret, recovery.replace("-", ""));

        assertThat(gateway.command("", "user", "reset-totp", user).exitCode()).isZero();
        assertThat(gateway.client().logIn("/", user).body()).contains("Set up your authenticator");
    }

    private Message logInToRealm(String name, String table) {
        gateway.database.sql("CREATE OR REPLACE VIEW " + table + " AS SELECT user_id, password FROM user_account");
        serveWith(
                "<auth><Realm name='" + name + "'><UserDatabase userTable='" + table + "'/>"
                        + "<Flow><Step type='password'/><Step type='totp'/></Flow></Realm></auth>",
                "Realm=" + name);
        client = gateway.client();
        return client.logIn("/", user);
    }

    @Test
    void authenticatorsFollowARealmThatIsRenamedOrMovedAndNeverLapse() {
        Message enrol = logInToRealm("shop", "customers");
        String secret = enrol.find("<pre>([A-Z2-7]{32})</pre>");
        String recovery = client.submit(enrol, "isiwebotp=" + code(secret, 0)).find("((?:[A-Z2-7]{4}-){3}[A-Z2-7]{4})");

        // As the first release left it, which kept no record of where a realm's users are.
        gateway.database.sql("DELETE FROM conf WHERE cachename = '@directories'");
        assertThat(logInToRealm("bazaar", "customers").body()).contains("belongs to a realm that is no longer");
        assertThat(logInToRealm("shop", "customers").body())
                .contains("isiwebotp")
                .doesNotContain("Set up your authenticator");

        Message renamed = logInToRealm("store", "customers");
        assertThat(renamed.body()).doesNotContain("Set up your authenticator");
        assertThat(client.submit(renamed, "isiwebotp=" + code(secret, 1)).status())
                .isEqualTo(302);
        Message moved = logInToRealm("store", "buyers");
        assertThat(client.submit(moved, "isiwebotp=" + recovery).status()).isEqualTo(302);

        assertThat(logInToRealm("market", "visitors").body()).contains("belongs to a realm that is no longer");
        assertThat(gateway.command("", "user", "reset-totp", user, "--realm", "store")
                        .exitCode())
                .isZero();
        assertThat(gateway.client().logIn("/", user).body()).contains("Set up your authenticator");
    }

    @Test
    void aCodeAloneOpensNothingAndGuessingItIsThrottledAcrossPasswordLogins() {
        serveWith(WITH_CODE);
        Message enrol = client.logIn("/", user);
        String secret = enrol.find("<pre>([A-Z2-7]{32})</pre>");
        client.submit(enrol, "isiwebotp=" + code(secret, 0));
        assertThat(gateway.client()
                        .post("/?login", "isiwebotp=" + code(secret, 1) + "&isiwebsaved=true")
                        .body())
                .contains("isiwebuserid");
        Client guesser = gateway.client();
        assertThat(IntStream.range(0, 6)
                        .map(i -> guesser.submit(guesser.post("/?login", credentials), "isiwebotp=1&isiwebsaved=true")
                                .status()))
                .containsExactly(200, 200, 200, 200, 200, 429);
        assertThat(backend.requests()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theCookieChangesAfterEachStageUnlessSwitchedOff(boolean renews) {
        serveWith(WITH_CODE, "RenegotiateCookieOnAuthContinue=" + renews);
        Message page = client.follow(client.post("/", "a=1"));
        String before = client.cookies().get("gate");
        client.submit(page, credentials);
        assertThat(client.cookies().get("gate").equals(before)).isNotEqualTo(renews);
    }

    @Test
    void aUsersOwnStepAsksDeniesAndFeedsTheToken() throws IOException {
        OwnClasses.compile(gateway.config, "Terms", """
                import io.gatehouse.realm.flow.*;
                public class Terms implements LoginStep {
                    public Outcome run(StepContext context) {
                        if (context.input("answer").isEmpty()) {
                            return new Outcome.Missing(Dialog.of("Terms", "Our terms",
                                    new Dialog.Element(Dialog.Kind.INFO, "text", "<b>Read them, {0}</b>", "<i>"), Dialog.Element.of(Dialog.Kind.TEXT, "answer", "Answer")));
                        }
                        context.notes().put("version", context.settings().get("version"));
                        context.outputs().put("agent", context.property("agent").orElse("none"));
                        return context.input("answer").get().equals("yes") ? new Outcome.Passed() : new Outcome.Denied("Then not.");
                    }
                }""");
        String auth = """
                <auth>
                  <Realm name='default'><Flow><Step type='password'/><Step class='Terms'><property name='version' value='7'/></Step></Flow></Realm>
                  <TokenAssembler name='All'><Selector default='true'/><TokenSpec version='1.0'>
                    <field src='notes' key='version' as='terms'/><field src='session' key='agent' as='agent'/><field src='const' key='fixed' as='const'/>
                    <field src='request' key='answer' as='answer'/><field src='request' key='cookie' as='cookie'/><field src='request' key='absent' as='absent'/>
                  </TokenSpec></TokenAssembler>
                </auth>""";
        gateway.serve(
                new Site()
                        .session()
                        .with("DelegationFilter", "RequestFlags=NEEDS_BUFFERED_BODY")
                        .login(
                                "PropagateFromEnv=HTTP_User_Agent:agent HTTP_X_None:absent",
                                "PropagateFromRequest=bcx.servlet.request.Body:cookie")
                        .app(backend),
                auth);
        Message page = client.logIn("/", user);
        assertThat(page.body()).contains("<b>Read them, &lt;i&gt;</b>");
        assertThat(client.submit(page, "answer=no"))
                .matches(denied -> denied.status() == 403 && denied.body().contains("Then not."));
        Message request = received(client.follow(
                client.post(client.logIn("/", user).formAction(), "answer=yes&absent=x", "User-Agent: Agent")));
        assertThat(Stream.of("terms", "agent", "const", "answer", "cookie", "absent")
                        .map(request::tokenField))
                .containsExactly("7", "Agent", "fixed", "yes", "answer=yes&#38;absent=x", null);

        gateway.serve(
                new Site()
                        .session()
                        .loginServices("AcceptHtmlFormattedTexts=false")
                        .loginFilter("Login", "/*")
                        .app(backend),
                auth);
        assertThat(gateway.client().logIn("/", user).body()).contains("&lt;b&gt;Read them");
    }
}

package io.gatehouse.it.identity;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;

/** A test with a provider, and a person who can log in there. */
abstract class ProviderTest extends GatewayTest {
    static final String STRONG = "<Level name='auth.strong' acr='gold' amr='otp'/>";

    TestProvider provider;
    Person person;

    @BeforeEach
    void startProvider() throws IOException {
        provider = new TestProvider(newBackend(0), "http://127.0.0.1:");
        person = new Person(provider);
    }

    static String realm(String attributes, String content) {
        return "<auth><Realm name='default' " + attributes + ">" + content + "</Realm></auth>";
    }

    /** /staff needs that role, and /strong that level. */
    Site site(String... loginParameters) {
        return new Site()
                .session()
                .login(loginParameters)
                .filter("Staff", "SecurityRoleFilter", "/staff", "RolesRequired=staff")
                .filter(
                        "Strong",
                        "SecurityRoleFilter",
                        "/strong",
                        "RolesRequired=auth.strong",
                        "AuthenticationServlet=Users",
                        "LoginRendererServlet=Pages");
    }

    void serve(String... attributes) {
        serveRealm(provider.element("corp", "", attributes));
    }

    void serveRealm(String content) {
        gateway.serve(site().app(backend), realm("", content));
    }

    Message sendLogout(String token) {
        return gateway.plainClient().post("/_gatehouse/oidc/logout", "logout_token=" + token);
    }

    /** Without following anything. */
    static boolean isLoggedIn(Person who, String host) {
        return who.ask(Person.url(host, "/"), "", "Accept: application/json").status() == 200;
    }

    static String code(String secret, int stepsAhead) {
        return Programs.run(
                        "oathtool", "--totp", "--base32", "--now=@" + (TestProvider.now() + 30L * stepsAhead), secret)
                .output()
                .strip();
    }
}

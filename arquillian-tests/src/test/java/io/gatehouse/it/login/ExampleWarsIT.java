package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Container-managed security in the two example WARs. */
class ExampleWarsIT extends LoginTest {
    /** Goes to the examples past the gateway. */
    private final Client direct = new Client(Gateway.get().containerPort(), null);

    private static final String FOR_THE_EXAMPLE = """
            <auth><Realm name='default'/><Realm name='second'/>
              <TokenAssembler name='Example'><Selector default='true'/>
                <TokenSpec audience='token-example'/>
              </TokenAssembler>
            </auth>""";

    private void serveTokenExample(String authXml, String... loginParameters) {
        gateway.serve(
                new Site()
                        .session()
                        .login(loginParameters)
                        .servlet(
                                "App",
                                "HttpConnectorServlet",
                                "/*",
                                "InetAddress=127.0.0.1:" + gateway.containerPort(),
                                "MappingType=pathinfo",
                                "URIPrefix=/token-example"),
                authXml);
    }

    @Test
    void aTokenBecomesThePrincipalAndItsRoles() {
        serveTokenExample(FOR_THE_EXAMPLE);
        String administrator = gateway.newUser("admins");
        assertThat(gateway.client().loggedInAs(administrator).get("/admin/").body())
                .contains("caller: " + administrator, "admin: true", "user: true", "report: granted");
        assertThat(client.loggedInAs(user).get("/media/").body())
                .contains("caller: " + user, "admin: false", "user: true", "report: denied");
        assertThat(client.get("/admin/").status()).isEqualTo(403);
    }

    @Test
    void theContainersSessionEndsWhenTheTokensUserOrSessionChanges() {
        serveTokenExample(FOR_THE_EXAMPLE);
        client.loggedInAs(user).get("/media/");
        assertThat(client.get("/media/").body()).contains("visits: 2");
        for (String next : List.of(user, gateway.newUser("users"))) {
            client.get("/?logout");
            assertThat(client.loggedInAs(next).get("/media/").body()).contains("caller: " + next, "visits: 1");
            assertThat(client.get("/media/").body()).contains("visits: 2");
        }
    }

    @Test
    void aRequestWithoutATokenLeavesTheContainersSessionAlone() {
        serveWith(FOR_THE_EXAMPLE);
        String token =
                "isiwebsectoken: " + received(client.loggedInAs(user).get("/")).token();
        direct.get("/token-example/public/");
        assertThat(direct.get("/token-example/media/", token).body()).contains("visits: 1");
        assertThat(direct.get("/token-example/logo.png").status()).isEqualTo(404);
        assertThat(direct.get("/token-example/media/").status()).isEqualTo(401);
        assertThat(direct.get("/token-example/media/", token).body()).contains("visits: 2");
    }

    @Test
    void withoutAGoodTokenThereIsNoCaller() {
        serve();
        String token = received(client.loggedInAs(user).get("/")).token();
        assertThat(direct.get("/token-example/media/"))
                .matches(refused -> refused.status() == 401 && refused.header("WWW-Authenticate") != null);
        assertThat(direct.get("/token-example/media/", "isiwebsectoken: " + token)
                        .body())
                .contains("another audience");
        assertThat(direct.get("/token-example/public/").body()).contains("caller: null", "report: denied");
        assertThat(direct.get("/token-example/admin/", "isiwebsectoken: " + token.replace(">users<", ">admins<")))
                .matches(refused -> refused.status() == 401 && refused.body().contains("altered"));
        serveTokenExample(FOR_THE_EXAMPLE, "Realm=second");
        assertThat(gateway.client().loggedInAs(user).get("/media/").body()).contains("another realm");
    }

    @Test
    void formLoginWorksAgainstTheJdbcRealm() {
        client = direct;
        Function<String, String> form = name -> "j_username=" + name + "&j_password=correct+horse";
        String check = "/form-example/j_security_check";
        assertThat(client.visit("/form-example/media/list?page=2").body()).contains("j_security_check");
        Client planter = new Client(gateway.containerPort(), null).withCookiesOf(client);
        assertThat(client.post(check, "j_username=" + user + "&j_password=wrong")
                        .location())
                .endsWith("/failed.html");
        assertThat(client.post(check, form.apply(user), "Origin: https://example.org")
                        .status())
                .isEqualTo(403);
        assertThat(client.post(check, form.apply(user)).location()).endsWith("/form-example/media/list?page=2");
        assertThat(client.get("/form-example/media/").body()).isEqualTo("caller: " + user + "\n");
        assertThat(List.of(
                        client.get("/form-example/admin/").status(),
                        planter.get("/form-example/media/").status()))
                .containsExactly(403, 302);

        client.get("/form-example/logout");
        assertThat(client.get("/form-example/media/").status()).isEqualTo(302);
        client.post(check, form.apply(gateway.newUser("admins")));
        assertThat(client.get("/form-example/admin/").body()).contains("an administrator");
    }
}

package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Roles, levels and step-up. */
class RolesIT extends LoginTest {
    private static final String[] STEP_UP = {"AuthenticationServlet=Users", "LoginRendererServlet=Pages"};

    private static String roles(String stepUp) {
        return realm(
                "<Role name='user' groups='users admins'/><Role name='admin' groups='admins'/><Role name='payer' groups='finance' level='auth.strong'/>"
                        + "<Flow method='stepup' level='auth.strong'>" + stepUp + "</Flow>");
    }

    private void serveRoles(String authXml, String... payParameters) {
        gateway.serve(
                new Site()
                        .session()
                        .login()
                        .filter("Admins", "SecurityRoleFilter", "/admin/*", "RolesRequired=admin, root")
                        .filter(
                                "NoAdmins",
                                "SecurityRoleFilter",
                                "/staff/*",
                                "RolesRequired=user",
                                "RolesForbidden=admin")
                        .filter(
                                "Strong",
                                "SecurityRoleFilter",
                                "/strong/*",
                                Site.join(STEP_UP, "RolesRequired=auth.strong"))
                        .filter(
                                "Pay",
                                "SecurityRoleFilter",
                                "/pay/*",
                                Site.join(payParameters, Site.join(STEP_UP, "RolesRequired=payer")))
                        .app(backend),
                authXml);
    }

    @Test
    void groupsBecomeRolesThatOpenOrClosePaths() {
        serveRoles(roles("<Step type='password'/>"));
        Client admin = gateway.client().loggedInAs(gateway.newUser("admins", "auth.strong"));
        client.loggedInAs(user);
        assertThat(received(admin.get("/admin/")).tokenField("roles")).isEqualTo("admin,user");
        assertThat(List.of(
                        client.get("/admin/").status(),
                        client.get("/staff/").status(),
                        admin.get("/staff/").status()))
                .containsExactly(403, 200, 403);
        assertThat(client.get("/pay/").status()).as("a step-up would not help").isEqualTo(403);
        assertThat(admin.get("/strong/").location()).isEqualTo("/strong/?stepup");
    }

    @Test
    void aStepUpRaisesTheLevelRenewsTheCookieAndReplaysThePost() {
        serveRoles(roles("<Step type='password'/>"));
        Message before = received(client.loggedInAs(gateway.newUser("finance")).get("/"));
        Client stolen = gateway.client().withCookiesOf(client);
        Message page = client.follow(client.post("/pay/now", "amount=5"));
        assertThat(client.submit(page, "isiwebpasswd=wrong").body()).contains("password is wrong");
        Message after = received(client.follow(client.submit(page, "isiwebpasswd=correct+horse")));
        assertThat(Stream.of(before, after)
                        .map(request -> request.tokenField("authLevel") + " " + request.tokenField("roles")))
                .containsExactly("auth.weak ", "auth.strong payer");
        assertThat(after.tokenField("sessid") + after.body()).isEqualTo(before.tokenField("sessid") + "amount=5");
        assertThat(stolen.get("/pay/").location()).isEqualTo("/pay/?login");
        received(client.get("/strong/"));
    }

    @Test
    void anotherUsersCredentialsRaiseNothing() {
        serveRoles(roles("<Step type='basic'/>"));
        client.loggedInAs(gateway.newUser("finance"));
        assertThat(client.get("/pay/", Client.basic(user, Gateway.PASSWORD)).status())
                .isEqualTo(401);
    }

    @Test
    void withoutDynamicRoleAcquireThereIsNoStepUp() {
        serveRoles(roles("<Step type='password'/>"), "DynamicRoleAcquire=false");
        assertThat(client.loggedInAs(gateway.newUser("finance")).get("/pay/").status())
                .isEqualTo(403);
    }

    @ParameterizedTest
    @CsvSource({"true,302", "false,200"})
    void aDeniedStepUpEndsTheSessionUnlessToldNotTo(boolean invalidates, int afterwards) {
        serveRoles(roles("<Step type='totp' unenrolled='deny'/>"), "InvalidateOnError=" + invalidates);
        assertThat(client.loggedInAs(gateway.newUser("finance")).get("/pay/").status())
                .isEqualTo(403);
        assertThat(client.get("/").status()).isEqualTo(afterwards);
    }

    @ParameterizedTest
    @CsvSource({"false,'payer,user'", "true,payer"})
    void rolesAccumulateUnlessRemovalIsChecked(boolean checks, String roles) {
        serveRoles(roles("<Step type='password'/>"), "DynamicRoleAcquire.CheckRoleRemoval=" + checks);
        String payer = gateway.newUser("finance", "users");
        client.loggedInAs(payer);
        gateway.database.sql("DELETE FROM user_group WHERE user_id = ? AND group_id = 'users'", payer);
        assertThat(received(client.follow(client.logIn("/pay/", payer))).tokenField("roles"))
                .isEqualTo(roles);
    }
}

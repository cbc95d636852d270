package io.gatehouse.it.filters;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import org.junit.jupiter.api.Test;

/** Values passed to the back end and to the client. */
class DelegationIT extends GatewayTest {

    @Test
    void theUserReachesHeadersQueryCookiesFormAndBasicAndCannotBeForged() {
        gateway.serve(new Site()
                .session()
                .login()
                .with(
                        "DelegationFilter",
                        "Delegate=AUTH:user.auth.UserId:X-User\nCONST:a\\:b:X-Const:base64\nAUTH:absent:X-Absent\nENV:REMOTE_USER:X-Remote",
                        "DelegateQuery=AUTH:user.auth.UserId:user_id",
                        "DelegateCookie=AUTH:user.auth.Realm:realm",
                        "DelegatePost=AUTH:user.auth.SecurityRoles:roles",
                        "DelegateBasicAuth=AUTH:user.auth.UserId\nCONST:fixed")
                .app(backend));
        String user = gateway.newUser("a", "b");
        client.loggedInAs(user).cookies().put("realm", "forged");
        Message request = received(client.post(
                "/x?keep=%2B&user_id=root&User.Id=root",
                "roles[]=admin&keep=1", "X-User: root", "X-Absent: root", "Authorization: Bearer own"));
        assertThat(request.target()).isEqualTo("/x?keep=%2B&user_id=" + user);
        assertThat(request.body()).isEqualTo("keep=1&roles=a%2Cb");
        assertThat(request.lines())
                .contains(
                        "X-User: " + user,
                        "X-Remote: " + user,
                        "X-Const: YTpi",
                        "Cookie: realm=default",
                        Client.basic(user, "fixed"))
                .noneMatch(line -> line.contains("root") || line.contains("Bearer"));
    }

    @Test
    void aValueCannotAddAHeader() {
        gateway.serve(
                new Site().with("DelegationFilter", "Delegate=PARAM:v:X-Value").app(backend));
        assertThat(client.get("/?v=a%0D%0AX-Admin:%201").status()).isEqualTo(400);
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void conditionsAndPragmasChooseResponseHeaders() {
        gateway.serve(new Site()
                .with("HeaderDelegationFilter", """
                DelegateToFrontend=Strict-Transport-Security:max-age=60; includeSubDomains
                X-Powered-By:
                Condition:REMOTE_ADDR:CIDR/127.0.0.0/31/
                !Condition:HEADER:User-Agent:PCRE(ci)/bot/
                Pragma: block-begin
                X-Near:yes
                X-Echo:was ;RESP:X-Inner;!
                Pragma: block-end""")
                .servlet("Down", "HttpConnectorServlet", "/down", "InetAddress=127.0.0.1:" + Programs.freePort())
                .app(backend.saying("ok", "X-Inner: 7", "X-Powered-By: PHP")));
        assertThat(client.get("/").lines())
                .contains("Strict-Transport-Security: max-age=60; includeSubDomains", "X-Near: yes", "X-Echo: was 7!")
                .noneMatch(line -> line.contains("PHP"));
        assertThat(client.get("/", "User-Agent: A BOT").header("X-Near")).isNull();
        assertThat(gateway.client().from("127.0.0.9").get("/").header("X-Echo")).isNull();
        assertThat(client.get("/down").header("Strict-Transport-Security")).isNotNull();
    }
}

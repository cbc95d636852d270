package io.gatehouse.it.login;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;

/** A test with a user who has not logged in yet. */
abstract class LoginTest extends GatewayTest {
    static final String TWO_REALMS = "<auth><Realm name='default'/><Realm name='second'/></auth>";

    String user;
    String credentials;

    @BeforeEach
    void makeUser() {
        user = gateway.newUser("users");
        credentials = Client.credentials(user, Gateway.PASSWORD);
        gateway.database.sql("DELETE FROM login_failure");
    }

    void serve(String... loginParameters) {
        serveWith("<auth/>", loginParameters);
    }

    void serveWith(String authXml, String... loginParameters) {
        gateway.serve(new Site().session().login(loginParameters).app(backend), authXml);
    }

    static String realm(String content) {
        return "<auth><Realm name='default'>" + content + "</Realm></auth>";
    }

    /** A code from oathtool, for now or some 30-second steps later. */
    static String code(String secret, int steps) {
        return Programs.run(
                        "oathtool",
                        "--totp",
                        "--base32",
                        "--now",
                        "@" + (Instant.now().getEpochSecond() + 30L * steps),
                        secret)
                .output()
                .strip();
    }
}

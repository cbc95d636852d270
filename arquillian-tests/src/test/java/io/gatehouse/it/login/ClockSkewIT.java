package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.OwnClasses;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A login that comes from a node whose clock is ahead. */
class ClockSkewIT extends LoginTest {
    /** Leaves the session's login as a node would whose clock is a minute and a half ahead. */
    private static final String FAST_CLOCK = """
            public class FastClock implements jakarta.servlet.Filter {
                public void doFilter(jakarta.servlet.ServletRequest request, jakarta.servlet.ServletResponse response, jakarta.servlet.FilterChain chain)
                        throws java.io.IOException, jakarta.servlet.ServletException {
                    var session = io.gatehouse.web.core.session.Session.required(io.gatehouse.web.core.exchange.Exchange.of(request));
                    var login = io.gatehouse.web.core.session.AttributeMap.decode(session.get("@login/default"));
                    login.put("@signed", String.valueOf(session.now() + 90));
                    session.set("@login/default", io.gatehouse.web.core.session.AttributeMap.encode(login));
                    chain.doFilter(request, response);
                }
            }""";

    @Test
    void aTokenFromTheFuturePassesOnlyWithinTheTolerance() throws IOException {
        OwnClasses.compile(gateway.config, "FastClock", FAST_CLOCK);
        gateway.serve(new Site()
                .session()
                .login()
                .loginFilter("Strict", "/strict", "SecTokenTolerance=30")
                .filter("FastClock", "FastClock", "/skew")
                .app(backend));
        received(client.loggedInAs(user).get("/strict"));

        received(client.get("/skew"));

        received(client.get("/"));
        assertThat(client.get("/strict"))
                .matches(refused -> refused.status() == 403 && refused.body().contains("signed in the future"));
    }
}

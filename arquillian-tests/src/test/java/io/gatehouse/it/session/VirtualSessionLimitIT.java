package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How many virtual sessions there may be, and which give way. */
class VirtualSessionLimitIT extends GatewayTest {
    private final String application = "limit" + UUID.randomUUID().toString().substring(0, 8);

    private Site virtual(String... parameters) {
        return new Site()
                .applicationId(application)
                .session()
                .with(
                        "VirtualSessionFilter",
                        Site.join(parameters, "RequiredIdentifiers=HEADER:X-Id", "MaxVirtualSessions=1000"));
    }

    private int sessions() {
        return gateway.database
                .sql("SELECT 1 FROM session WHERE session_id LIKE ?", application + ":%")
                .size();
    }

    private List<Integer> openAtOnce() {
        return Parallel.run(10, i -> client.get("/", "X-Id: " + i).status());
    }

    @Test
    void aParentHasAsManyChildrenAsAllowed() {
        gateway.serve(
                virtual("MaxVirtualSessionsPerClient=3", "OverflowPolicy=abort").app(backend));

        assertThat(Stream.of("a", "b", "c", "d", "a")
                        .map(id -> client.get("/", "X-Id: " + id).status()))
                .containsExactly(200, 200, 200, 503, 200);
    }

    @ParameterizedTest
    @CsvSource({"abort,2", "reap,10"})
    void parallelRequestsCannotExceedAParentsLimit(String policy, int served) {
        gateway.serve(virtual("MaxVirtualSessionsPerClient=3", "OverflowPolicy=" + policy)
                .app(backend));
        received(client.get("/", "X-Id: first"));

        assertThat(openAtOnce()).filteredOn(status -> status == 200).hasSize(served);
        assertThat(sessions()).as("the parent and its children").isEqualTo(1 + 3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"abort", "reap"})
    void parallelRequestsCannotExceedTheTotal(String policy) {
        gateway.serve(virtual("BindToParentSession=false", "MaxVirtualSessions=3", "OverflowPolicy=" + policy)
                .app(backend));

        assertThat(openAtOnce()).isSubsetOf(200, 503);
        assertThat(sessions()).isLessThanOrEqualTo(3);
    }

    @Test
    void madeUpCredentialsPushOutNobodyWhoIsLoggedIn() {
        gateway.serve(
                virtual(
                                "RequiredIdentifiers=HEADER:Authorization",
                                "BindToParentSession=false",
                                "MaxVirtualSessions=3",
                                "OverflowPolicy=reap")
                        .login()
                        .app(backend),
                "<auth><Realm name='default'><Flow><Step type='basic'/></Flow></Realm></auth>");
        String basic = Client.basic(gateway.newUser(), Gateway.PASSWORD);
        received(client.get("/", basic));

        for (int i = 0; i < 8; i++) {
            assertThat(client.get("/", "Authorization: Other " + i).status()).isEqualTo(401);
        }

        received(client.get("/", basic));
        assertThat(log()).containsOnlyOnce("authenticate passed");
    }
}

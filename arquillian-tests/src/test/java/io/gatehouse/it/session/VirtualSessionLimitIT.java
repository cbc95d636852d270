package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How many virtual sessions one parent may have. */
class VirtualSessionLimitIT extends GatewayTest {
    @Test
    void aParentHasAsManyChildrenAsAllowed() {
        gateway.serve(new Site()
                .session()
                .with(
                        "VirtualSessionFilter",
                        "RequiredIdentifiers=HEADER:X-Id",
                        "MaxVirtualSessions=1000",
                        "MaxVirtualSessionsPerClient=3",
                        "OverflowPolicy=abort")
                .app(backend));

        assertThat(Stream.of("a", "b", "c", "d", "a")
                        .map(id -> client.get("/", "X-Id: " + id).status()))
                .containsExactly(200, 200, 200, 503, 200);
    }
}

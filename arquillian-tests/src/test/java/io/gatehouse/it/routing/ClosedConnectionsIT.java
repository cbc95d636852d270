package io.gatehouse.it.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.LiveObjects;
import io.gatehouse.it.support.Site;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class ClosedConnectionsIT extends GatewayTest {
    private static final int CONNECTIONS = 300;

    @Test
    void theyLeaveTheHeap() throws JMException {
        assumeFalse(Gateway.ON_WILDFLY, "The guard is the embedded server's.");
        gateway.serve(new Site().app(backend));
        for (int i = 0; i < CONNECTIONS; i++) {
            received(gateway.plainClient().get("/"));
        }
        // Each worker thread may still point to its last few.
        await().pollDelay(Duration.ofMillis(1200))
                .atMost(Duration.ofSeconds(15))
                .untilAsserted(() -> assertThat(connectionsOnHeap()).isLessThan(CONNECTIONS / 2));
    }

    private static long connectionsOnHeap() throws JMException {
        LiveObjects live = LiveObjects.parse((String) ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "gcClassHistogram",
                        new Object[] {new String[0]},
                        new String[] {String[].class.getName()}));
        long connections = live.instances(".TCPNIOConnection");
        assertThat(connections).as("the server's connections in the histogram").isPositive();
        return connections;
    }
}

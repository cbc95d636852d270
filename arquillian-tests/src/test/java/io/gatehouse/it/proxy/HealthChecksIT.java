package io.gatehouse.it.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class HealthChecksIT extends GatewayTest {
    @Test
    void aServerThatFailsItsChecksGetsNoRequestsUntilItPassesOne() throws IOException {
        AtomicInteger health = new AtomicInteger(500);
        backend.answering(call -> call.reply(call.request().target().equals("/health") ? health.get() : 200, "first"));
        Backend second = newBackend(0).saying("second");
        gateway.serve(new Site()
                .servlet(
                        "App",
                        "HttpConnectorServlet",
                        "/*",
                        "InetAddress=" + backend.address() + " " + second.address(),
                        "HostName=app.example",
                        "HealthCheck.URI=/health",
                        "HealthCheck.Interval=1"));
        await().until(() -> log().contains(backend.address() + " is down: its health check gets 500"));
        assertThat(client.get("/").body()).isEqualTo("second");
        assertThat(backend.last().header("Host")).isEqualTo("app.example");
        assertThat(gateway.adminClient().get("/_gatehouse/metrics").body())
                .contains(backend.address() + "\"} 0")
                .contains(second.address() + "\"} 1");
        health.set(204);
        await().until(() -> client.get("/").body().equals("first"));
    }
}

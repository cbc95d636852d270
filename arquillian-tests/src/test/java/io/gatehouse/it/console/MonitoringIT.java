package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What machines read, and the console while files rule. */
class MonitoringIT extends GatewayTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

    private long metric(String series) {
        return Long.parseLong(gateway.adminClient()
                .get("/_gatehouse/metrics")
                .find("\ngatehouse_" + Pattern.quote(series) + " (\\d+)"));
    }

    @Test
    void requestsAreCountedAndLoggedWithoutTheirSecrets() {
        gateway.serve(new Site().session().login().app(backend));
        gateway.database.sql("DELETE FROM login_failure");
        String user = gateway.newUser();
        long logins = metric("logins_total{result=\"passed\"}");
        long answered = metric("request_duration_seconds_bucket{le=\"+Inf\"}");
        String traceParent = "00-" + TRACE + "-00f067aa0ba902b7-01";
        Message request = received(client.loggedInAs(user)
                .get(
                        "/a;sid=hunter2?token=hunter2",
                        "traceparent: " + traceParent,
                        "tracestate: a=1",
                        "X-Request-Id: forged"));
        assertThat(request.lines()).contains("traceparent: " + traceParent, "tracestate: a=1");
        String id = request.header("X-Request-Id");
        assertThat(id).matches("[0-9a-f]{16}");

        ConsoleTest.soon(() -> {
            String log = Files.exists(accessLog()) ? Files.readString(accessLog()) : "";
            assertThat(log.lines().filter(line -> line.contains(id)))
                    .singleElement()
                    .asString()
                    .contains(
                            "\"path\":\"/a\",\"status\":200",
                            "\"user\":\"" + user + "\",\"servlet\":\"App\",\"trace_id\":\"" + TRACE);
            assertThat(log.contains("hunter2")
                            || log.contains(client.cookies().get("gate"))
                            || log.contains("secToken"))
                    .isFalse();
        });
        assertThat(metric("logins_total{result=\"passed\"}")).isEqualTo(logins + 1);
        assertThat(metric("request_duration_seconds_count")).isGreaterThanOrEqualTo(answered + 4);
        assertThat(metric("backend_up{server=\"" + backend.address() + "\"}")).isEqualTo(1);
        assertThat(gateway.adminClient()
                        .from("127.0.0.3")
                        .get("/_gatehouse/metrics")
                        .status())
                .isEqualTo(403);
        assertThat(client.get("/_gatehouse/metrics").status()).isEqualTo(404);
    }

    private Path accessLog() {
        return gateway.work.resolve("home/logs/access.log");
    }

    @Test
    void anAuthenticatorCanBeRequiredAndWhileFilesRuleTheConsoleOnlyShowsThem() {
        gateway.serve(new Site().app(backend));
        gateway.database.sql("DELETE FROM login_failure");
        ConsoleClient console = new ConsoleClient(gateway.adminClient());
        String secret = console.client
                .follow(console.enter(Client.credentials(gateway.newUser("admin"), Gateway.PASSWORD)))
                .find("id=\"secret\">(\\w+)");
        assertThat(console.client.get(ConsoleClient.BASE).status()).isEqualTo(302);
        assertThat(console.client
                        .follow(console.enter("isiwebotp=" + ConsoleTest.code(secret, "now")))
                        .body())
                .contains("recovery codes in a safe place");
        console.enter("isiwebsaved=true");
        assertThat(console.open("mappings.xhtml").body()).contains(backend.address());
        assertThat(console.draft("<web-app/>").body()).contains("so the console cannot change its configuration");
        received(client.get("/"));
    }
}

package io.gatehouse.it.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.UUID;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;

/** A test of the console while revisions rule, with an administrator who is logged in. */
@Tag("long")
abstract class ConsoleTest extends GatewayTest {
    /** Going from files to revisions takes a deployment, so these tests come after all others. */
    static final int LAST = Integer.MAX_VALUE;

    String admin;
    ConsoleClient console;

    @BeforeEach
    void logIn() {
        // A node prunes when it starts, which it does here for the first of these tests.
        gateway.database.sql("""
                INSERT INTO audit_event (happened_at, kind, actor, address, request_id, action, subject, detail)
                SELECT now() - days * interval '1 day', 'CHANGE', '', '', '', 'Aged', days, '' FROM unnest('{29, 31}'::int[]) days
                WHERE NOT EXISTS (SELECT FROM audit_event WHERE action = 'Aged')
                """);
        gateway.followRevisions();
        gateway.database.sql("DELETE FROM login_failure; DELETE FROM config_draft");
        admin = gateway.newUser("admin");
        console = consoleOf(admin);
    }

    ConsoleClient consoleOf(String user) {
        return new ConsoleClient(gateway.adminClient()).logIn(user, Gateway.PASSWORD);
    }

    void serve(Site site) {
        assertThat(console.draft(site.raw("<!-- " + UUID.randomUUID() + " -->")).body())
                .contains("Saved to your draft.");
        assertThat(console.activate().body()).containsPattern("Revision \\d+ is active");
    }

    int activeRevision() {
        return Integer.parseInt(
                gateway.database.sql("SELECT max(number) FROM config_revision").get(0));
    }

    static void soon(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofSeconds(15))
                .untilAsserted(assertion);
    }

    static String code(String secret, String when) {
        return Programs.run("oathtool", "--totp", "--base32", "--now", when, secret)
                .output()
                .strip();
    }

    static String encoded(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}

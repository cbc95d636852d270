package io.gatehouse.persistence.keys;

import static io.gatehouse.persistence.keys.KeyPurpose.SIGNING;
import static io.gatehouse.persistence.keys.KeyPurpose.URL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.keys.SharedKey.Stage;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestClock;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nodes on one PostgreSQL, with a clock that the test moves. */
@Tag("long")
class RotatingKeysTest {
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration DAY = Duration.ofDays(1);
    private static final KeySchedule ON_DEMAND =
            new KeySchedule(Duration.ZERO, Duration.ZERO, HOUR, DAY.multipliedBy(10), DAY);
    private static final String MASTER_KEY = "the master key with which the nodes start";

    private static TestPostgres postgres;

    @TempDir
    Path home;

    private final TestClock clock = new TestClock();
    private GatewayDatabase database;
    private KeyRing ring;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        postgres = new TestPostgres(data);
    }

    @AfterAll
    static void stop() throws IOException {
        postgres.close();
    }

    @BeforeEach
    void connect() {
        database = open(MASTER_KEY);
        ring = database.keys();
    }

    @AfterEach
    void close() {
        database.close();
        postgres.sql("DELETE FROM gateway_key");
    }

    private GatewayDatabase open(String masterKey) {
        return GatewayDatabase.open(
                ConnectStrings.postgres(postgres.url("postgres")), new MasterKey(Optional.of(masterKey), home));
    }

    private void pass(Duration time, RotatingKeys... nodes) {
        clock.advance(time);
        Stream.of(nodes).forEach(RotatingKeys::refresh);
    }

    private List<Stage> stages(KeyPurpose purpose) {
        return ring.list(purpose, clock.instant()).stream()
                .map(SharedKey::stage)
                .toList();
    }

    @Test
    void aSigningKeyIsPublishedThenUsedThenRetiredAfterTheLongestTokenOfAnyNode() {
        RotatingKeys one = new RotatingKeys(ring, ON_DEMAND, clock);
        RotatingKeys two = new RotatingKeys(ring, ON_DEMAND, clock);
        one.signsFor(HOUR);
        two.signsFor(HOUR.multipliedBy(8));
        X509Certificate old = one.signer().certificate();
        X509Certificate next = ring.rotate(SIGNING, clock, HOUR).certificate().orElseThrow();

        pass(HOUR.minusSeconds(1), one, two);
        assertThat(two.verifierCertificates()).containsExactly(old, next);
        assertThat(two.signer().certificate()).isEqualTo(old);

        pass(Duration.ofSeconds(1), one, two);
        assertThat(List.of(one.signer().certificate(), two.signer().certificate()))
                .containsOnly(next);
        assertThat(stages(SIGNING)).containsExactly(Stage.ACTIVE, Stage.RETIRING);

        pass(HOUR.multipliedBy(8), one, two);
        assertThat(one.verifierCertificates()).containsExactly(next, old);
        pass(Duration.ofMinutes(6), one, two);
        assertThat(two.verifierCertificates()).containsExactly(next);
    }

    @Test
    void urlKeysRotateOnScheduleOnceForAllNodesAndStayForTheRetentionTime() throws Exception {
        KeySchedule monthly = new KeySchedule(Duration.ZERO, DAY.multipliedBy(30), HOUR, DAY.multipliedBy(10), DAY);
        RotatingKeys one = new RotatingKeys(ring, monthly, clock);
        RotatingKeys two = new RotatingKeys(ring, monthly, clock);
        List<byte[]> first = one.urlKeys();
        pass(DAY.multipliedBy(29), one, two);
        assertThat(one.urlKeys()).isSameAs(first);

        clock.advance(DAY.minus(HOUR));
        Parallel.run(2, i -> {
            (i == 0 ? one : two).refresh();
            return true;
        });
        pass(Duration.ofSeconds(1), one, two);
        assertThat(stages(URL)).containsExactly(Stage.ACTIVE, Stage.PUBLISHED);
        assertThat(stages(SIGNING)).containsExactly(Stage.ACTIVE);
        byte[] next = one.urlKeys().get(1);
        assertThat(two.urlKeys()).containsExactly(first.get(0), next);
        assertThat(next).hasSize(32).isNotEqualTo(first.get(0));

        pass(HOUR, one, two);
        pass(DAY.multipliedBy(10), one, two);
        assertThat(two.urlKeys()).containsExactly(next, first.get(0));
        pass(HOUR.multipliedBy(3), one, two);
        assertThat(two.urlKeys()).containsExactly(next);
    }

    @Test
    void signingKeysHaveTheirOwnSchedule() {
        RotatingKeys node = new RotatingKeys(ring, new KeySchedule(DAY, Duration.ZERO, HOUR, DAY, DAY), clock);
        pass(DAY, node);
        assertThat(stages(SIGNING)).containsExactly(Stage.ACTIVE, Stage.PUBLISHED);
        assertThat(stages(URL)).containsExactly(Stage.ACTIVE);
    }

    @Test
    void aNodeThatLearnsLateOfTheSuccessorKeepsItsOldKeyForLonger() {
        RotatingKeys prompt = new RotatingKeys(ring, ON_DEMAND, clock);
        RotatingKeys cutOff = new RotatingKeys(ring, ON_DEMAND, clock);
        prompt.signsFor(DAY);
        cutOff.signsFor(DAY);
        ring.rotate(SIGNING, clock, HOUR);
        pass(HOUR, prompt);
        pass(HOUR.multipliedBy(20), prompt, cutOff);
        pass(DAY, prompt, cutOff);
        assertThat(prompt.verifierCertificates()).hasSize(2);
    }

    @Test
    void askingTwiceMakesOneKeyAndOnlyARetiringKeyCanBeWithdrawn() {
        RotatingKeys node = new RotatingKeys(ring, ON_DEMAND, clock);
        ring.rotate(URL, clock, DAY);
        SharedKey again = ring.rotate(URL, clock, HOUR);
        assertThat(again.generation()).isEqualTo(2);
        assertThat(again.usedFrom()).isEqualTo(clock.instant().plus(HOUR));
        assertThatThrownBy(() -> ring.withdraw(URL, 1, clock.instant())).hasMessageContaining("not retiring");

        pass(HOUR, node);
        ring.withdraw(URL, 1, clock.instant());
        node.refresh();
        assertThat(node.urlKeys()).hasSize(1);
    }

    @Test
    void aNodeWithTheFormerMasterKeyGoesOnServingAndSealsNothing() {
        String newMasterKey = "the master key to which the operator changes";
        RotatingKeys stale = new RotatingKeys(ring, ON_DEMAND, clock);
        Credential signer = stale.signer();
        byte[] stored = ring.dataKey("session-data").seal(new byte[] {7}, "a session");
        ring.reseal(new SealingKey(newMasterKey.getBytes(StandardCharsets.UTF_8)));

        pass(HOUR, stale);
        assertThatThrownBy(() -> ring.rotate(URL, clock, HOUR)).hasMessageContaining("restart this node");
        assertThatThrownBy(() -> open(MASTER_KEY)).hasMessageContaining("is wrong");
        try (GatewayDatabase restarted = open(newMasterKey)) {
            assertThat(restarted.keys().dataKey("session-data").open(stored, "a session"))
                    .contains(new byte[] {7});
            assertThat(new RotatingKeys(restarted.keys(), ON_DEMAND, clock).signer())
                    .isEqualTo(signer);
            restarted.keys().rotate(SIGNING, clock, HOUR);
        }
        assertThatThrownBy(() -> pass(HOUR, stale)).hasMessageContaining("restart this node");
        assertThat(stale.signer()).isSameAs(signer);
        assertThat(stale.verifierCertificates()).hasSize(2);
    }
}

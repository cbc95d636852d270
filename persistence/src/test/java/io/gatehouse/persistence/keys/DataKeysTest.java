package io.gatehouse.persistence.keys;

import static io.gatehouse.persistence.keys.KeyPurpose.SESSION;
import static io.gatehouse.persistence.keys.KeyPurpose.TOTP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.cache.InvalidationLog;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.persistence.session.sql.SqlStoreSettings;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.testing.TestClock;
import io.gatehouse.testing.TestPostgres;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rotation of the session and TOTP keys, starting from stored backups. Both have the master key of 0.1. */
@Tag("long")
class DataKeysTest {
    private static final Path RELEASES = Path.of("../arquillian-tests/src/test/resources/releases");
    /** Of the session with a login, in each backup. */
    private static final long OWNER = 5487311821363206303L;

    private static final byte[] SECRET = {1, 2, 3};
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration DAY = Duration.ofDays(1);
    private static final KeySchedule ON_DEMAND = new KeySchedule(Duration.ZERO, Duration.ZERO, HOUR, DAY, DAY);

    private static TestPostgres postgres;

    private final TestClock clock = new TestClock();
    private final String name = "keys" + System.nanoTime();
    private GatewayDatabase database;
    private KeyRing ring;
    private RotatingKeys node;
    private SessionStore sessions;
    private String sessionId;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        postgres = new TestPostgres(data);
    }

    @AfterAll
    static void stop() throws IOException {
        postgres.close();
    }

    @AfterEach
    void close() {
        sessions.close();
        database.close();
    }

    private void restore(String release, KeySchedule schedule) throws IOException, SQLException {
        postgres.sql("CREATE DATABASE " + name);
        DatabaseAddress address = ConnectStrings.postgres(postgres.url(name));
        try (BufferedReader backup = Files.newBufferedReader(RELEASES.resolve(release + "/backup.sql"))) {
            Backup.restore(address, backup, connection -> {});
        }
        postgres.sqlIn(name, "DELETE FROM session WHERE owner_id <> " + OWNER);
        sessionId = postgres.sqlIn(name, "SELECT session_id FROM session").get(0);
        String masterKey = Files.readString(RELEASES.resolve("0.1/home/master.key"));
        database = GatewayDatabase.open(address, new MasterKey(Optional.of(masterKey), Path.of("target")));
        ring = database.keys();
        node = new RotatingKeys(ring, schedule, clock);
        sessions = store(node);
    }

    private SessionStore store(RotatingKeys keys) {
        return new SqlSessionStore(
                new SqlStoreSettings(
                        database.pool().address(), new ConnectionPool.Limits(2, HOUR), Map.of(), "default", 100, 100),
                keys.newSessionKey(),
                new StoreEnvironment(clock, ended -> {}));
    }

    private TotpStore authenticators() {
        return database.secondFactors(ring.userDataKey(clock), TotpStore.OWN_USERS);
    }

    private void rotate(KeyPurpose purpose) {
        ring.rotate(purpose, clock, HOUR);
        pass(HOUR);
    }

    private void pass(Duration time) {
        clock.advance(time);
        node.refresh();
        new DataKeyRetirement(ring, clock).run(List.of(sessions));
    }

    private List<Integer> generations(KeyPurpose purpose) {
        return ring.list(purpose, clock.instant()).stream()
                .map(SharedKey::generation)
                .toList();
    }

    private WriteResult write(String attribute, String seen, String value) {
        return sessions.apply(
                sessionId,
                SessionChange.none(clock.millis() / 1000).writing(attribute, new AttributeWrite(seen, value, false)));
    }

    private Map<String, String> attributes(SessionStore store) {
        return store.findById(sessionId).orElseThrow().attributes();
    }

    @Test
    void aSessionOfTheFirstReleaseOutlivesRotationsAndItsKeyGoesAfterIt() throws Exception {
        restore("0.1", ON_DEMAND);
        Map<String, String> before = attributes(sessions);
        String changed = before.keySet().iterator().next();

        rotate(SESSION);
        pass(DAY.multipliedBy(500));

        assertThat(attributes(sessions)).isEqualTo(before);
        assertThat(write(changed, "outdated", "lost")).isEqualTo(new WriteResult.Applied(Set.of(changed)));
        assertThat(write(changed, before.get(changed), "new")).isEqualTo(new WriteResult.Applied(Set.of()));
        assertThat(attributes(sessions)).containsEntry(changed, "new");
        SealingKey former = ring.dataKey("session-data");
        assertThat(postgres.sqlIn(name, "SELECT encode(value, 'hex') FROM attribute WHERE name = ?", changed))
                .singleElement()
                .matches(value -> !value.startsWith(former.id()));
        assertThat(node.newSessionKey().hash("an identifier")).isEqualTo(former.hash("an identifier"));

        sessions.end(sessionId);
        pass(DAY);
        assertThat(generations(SESSION)).as("held, as another node might").containsExactly(2, 1);
        pass(DAY.multipliedBy(7));
        assertThat(generations(SESSION)).containsExactly(2);
    }

    @Test
    void aNodeThatDoesNotKnowOrCannotOpenTheNewKeyEndsNoSession() throws Exception {
        restore("0.1", ON_DEMAND);
        try (SessionStore late = store(new RotatingKeys(ring, ON_DEMAND, clock));
                GatewayDatabase other = GatewayDatabase.open(
                        database.pool().address(), new MasterKey(Optional.empty(), RELEASES.resolve("0.1/home")));
                SessionStore withFormerMasterKey = store(new RotatingKeys(other.keys(), ON_DEMAND, clock))) {
            rotate(SESSION);
            write("new", null, "x");

            assertThat(attributes(late)).containsEntry("new", "x");
            ring.reseal(new SealingKey(Secrets.randomBytes(32)));
            assertThatThrownBy(() -> attributes(withFormerMasterKey)).isInstanceOf(StoreUnavailableException.class);
            assertThat(attributes(sessions)).containsEntry("new", "x");
        }
    }

    @Test
    void aNodeWithoutStoresDeletesNoSessionKeyAndWithdrawingOneEndsItsSessions() throws Exception {
        restore("0.1", ON_DEMAND);
        ring.rotate(SESSION, clock, HOUR);
        clock.advance(DAY.multipliedBy(30));
        node = new RotatingKeys(ring, ON_DEMAND, clock);
        new DataKeyRetirement(ring, clock).run(List.of());
        assertThat(generations(SESSION)).containsExactly(2, 1);

        ring.withdraw(SESSION, 1, clock.instant());

        try (SessionStore restarted = store(new RotatingKeys(ring, ON_DEMAND, clock))) {
            assertThat(restarted.findById(sessionId)).isEmpty();
        }
    }

    @Test
    void onScheduleTotpSecretsAreEncryptedAnewAndRecoveryCodesStay() throws Exception {
        restore("0.1", new KeySchedule(Duration.ZERO, Duration.ZERO, HOUR, DAY, DAY, DAY.multipliedBy(2), DAY));
        // The key with which the first release sealed.
        TotpStore released = database.secondFactors(ring.dataKey("user-data"), TotpStore.OWN_USERS);
        // More than one batch.
        IntStream.range(0, 510).forEach(i -> released.enrol("user" + i, SECRET, 0, List.of()));
        released.enrol("carol", SECRET, 0, List.of("code"));

        pass(DAY);
        assertThat(generations(SESSION)).containsExactly(1);
        pass(HOUR);
        assertThat(generations(TOTP)).containsExactly(2, 1);
        pass(HOUR.multipliedBy(2));

        assertThat(generations(TOTP)).containsExactly(2);
        assertThat(authenticators().secret("carol")).contains(SECRET);
        assertThat(authenticators().secret("user99")).contains(SECRET);
        assertThat(authenticators().useRecoveryCode("carol", "code")).isTrue();
        assertThatThrownBy(() -> released.secret("carol")).hasMessageContaining("damaged");
        pass(DAY);
        assertThat(generations(SESSION)).containsExactly(1, 2);
    }

    @Test
    void aTotpKeyIsWithdrawnOnlyWhenNoSecretNeedsIt() throws Exception {
        restore("0.1", ON_DEMAND);
        authenticators().enrol("carol", SECRET, 0, List.of());
        authenticators().enrol("damaged", SECRET, 0, List.of());
        postgres.sqlIn(name, "UPDATE totp_secret SET sealed_secret = sealed_secret || 'x' WHERE user_id = 'damaged'");
        ring.rotate(TOTP, clock, Duration.ZERO);

        assertThatThrownBy(() -> ring.withdraw(TOTP, 1, clock.instant())).hasMessageContaining("under way");
        clock.advance(HOUR);
        assertThatThrownBy(() -> ring.withdraw(TOTP, 1, clock.instant())).hasMessageContaining("1 damaged");
        authenticators().reset("damaged");
        ring.withdraw(TOTP, 1, clock.instant());

        assertThat(generations(TOTP)).containsExactly(2);
        assertThat(authenticators().secret("carol")).contains(SECRET);
    }

    @Test
    void aBackupOfSchemaFiveFromTheMiddleOfARotationOpens() throws Exception {
        restore("schema-5", ON_DEMAND);

        assertThat(List.of(generations(SESSION), generations(TOTP))).containsOnly(List.of(2, 1));
        assertThat(attributes(sessions)).hasSizeGreaterThan(1).containsEntry("under the second key", "x");
        assertThat(authenticators().secret("under the first key")).contains(SECRET);
        assertThat(authenticators().secret("under the second key")).contains(SECRET);
        assertThat(new InvalidationLog(database.pool()).after(0))
                .extracting(InvalidationLog.Entry::invalidation)
                .containsExactly(new InvalidationLog.Invalidation(1000, 7, "/news/*", Set.of(42)));
    }
}

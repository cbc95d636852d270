package io.gatehouse.realm.users;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.testing.OwnProcess;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.time.Clock;
import java.util.List;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class LoginFloodTest {
    @Test
    void manyProcessorsDoNotLetAFloodOfLoginsExhaustTheHeap() {
        Programs.Result flood = OwnProcess.run(
                Flood.class,
                "-Xmx512m",
                "-XX:ActiveProcessorCount=48",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError");
        // Whether the queue or the address's limit turns the rest away depends on how fast the machine hashes.
        assertThat(flood.output())
                .containsAnyOf("[Busy, Rejected, Throttled]", "[Busy, Rejected]", "[Rejected, Throttled]")
                .contains("Django's: Usable");
        assertThat(flood.exitCode()).isZero();
    }

    /** 200 logins at once from one address, for users who do not exist. */
    static final class Flood {
        private Flood() {}

        public static void main(String[] arguments) {
            Jdbc noUsers = new Jdbc() {
                @Override
                public <T> T call(Work<T> work) {
                    throw new UnsupportedOperationException();
                }

                @Override
                public <T> List<T> query(String sql, List<?> values, RowReader<T> reader) {
                    return List.of();
                }
            };
            JdbcRealm realm = new JdbcRealm(
                    noUsers,
                    new JdbcRealm.Options(UserTables.OWN, StoredPasswords.ANY, false),
                    new Throttle(
                            FailureCounts.inMemory(),
                            UnaryOperator.identity(),
                            "",
                            Throttle.Limits.USUAL,
                            Clock.systemUTC()));
            String common = "$argon2id$v=19$m=102400,t=2,p=8$" + "A".repeat(22) + "$" + "A".repeat(43);
            System.out.println(
                    "Django's: " + StoredPasswords.ANY.read(common).getClass().getSimpleName());
            System.out.println(new TreeSet<>(Parallel.run(200, i -> {
                try {
                    return realm.verify("user" + i, "wrong", "address")
                            .getClass()
                            .getSimpleName();
                } catch (HashingGate.BusyException e) {
                    return "Busy";
                }
            })));
        }
    }
}

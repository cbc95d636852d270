package io.gatehouse.realm.users;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.TestClock;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    private final TestClock clock = new TestClock();
    private final Throttle throttle = new Throttle(
            FailureCounts.inMemory(),
            subject -> subject,
            "",
            new Throttle.Limits(2, 100, Duration.ofSeconds(60)),
            clock);

    private Verification attempt(String user, boolean right) {
        return throttle.guard(
                Throttle.Secret.PASSWORD,
                user,
                user,
                "address",
                () -> Optional.of(new User(user, Set.of())).filter(any -> right));
    }

    @Test
    void aLockEndsByItselfAndASuccessClearsTheCount() {
        attempt("zoe", false);
        attempt("zoe", true);
        attempt("zoe", false);
        assertThat(attempt("zoe", false)).isInstanceOf(Verification.Rejected.class);
        clock.advance(Duration.ofSeconds(59));
        assertThat(attempt("zoe", true)).isEqualTo(new Verification.Throttled(Duration.ofSeconds(1)));
        clock.advance(Duration.ofSeconds(1));
        assertThat(attempt("zoe", true)).isInstanceOf(Verification.Accepted.class);
    }

    @Test
    void otherSpellingsNeitherResetACountNorGiveEndlessTries() {
        attempt("admin", false);
        attempt("Admin", true);
        attempt("admin", false);
        assertThat(attempt("admin", true)).isInstanceOf(Verification.Throttled.class);
        Stream.of("aDmin", "adMin", "admIn", "admiN", "ädmin", "ADMIN").forEach(name -> attempt(name, false));
        assertThat(attempt("ADmin", true)).isInstanceOf(Verification.Throttled.class);
    }
}

package io.gatehouse.web.feature.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.TestIdentity;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChainCheckTest {
    private static final Clock IN_A_MINUTE = Clock.offset(Clock.systemUTC(), Duration.ofMinutes(1));

    private final TestIdentity root = TestIdentity.authority("root", "EC");

    private static Optional<String> fault(TestIdentity issuer, TestIdentity... file) {
        return new ChainCheck(Stream.of(file).map(TestIdentity::certificate).toList(), List.of(), 1, IN_A_MINUTE)
                .fault(List.of(issuer.issue("client").certificate()));
    }

    @Test
    void anExpiredAuthorityAdmitsNobodyWhereverItStandsInTheChain() {
        TestIdentity current = root.subordinate("current");
        TestIdentity expired = root.subordinate("expired", 0);
        TestIdentity belowExpired = expired.subordinate("below");
        assertThat(List.of(fault(current, root, current, expired), fault(current, current)))
                .allMatch(Optional::isEmpty);
        assertThat(List.of(
                        fault(expired, root, current, expired),
                        fault(expired, expired),
                        fault(belowExpired, root, expired, belowExpired)))
                .allSatisfy(fault -> assertThat(fault).get().asString().contains("expired"));
    }
}

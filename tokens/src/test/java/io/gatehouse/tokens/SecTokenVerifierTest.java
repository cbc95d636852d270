package io.gatehouse.tokens;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.OwnProcess;
import io.gatehouse.testing.TestClock;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.tokens.InvalidTokenException.Reason;
import io.gatehouse.tokens.TokenContent.Layout;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SecTokenVerifierTest {
    private static final TestIdentity RSA = TestIdentity.authority("rsa", "RSA");
    private static final TestIdentity EC = TestIdentity.authority("ec", "EC");

    private final TestClock clock = new TestClock();
    private final SecTokenVerifier verifier = SecTokenVerifier.trusting(List.of(RSA.certificate(), EC.certificate()))
            .withClock(clock);

    private String sign(Layout layout, TestIdentity by, Map<String, String> fields) {
        TokenSigner signer = layout == Layout.JWT
                ? new JwtSigner(by.key(), by.certificate(), Optional.empty())
                : new SecTokenSigner(by.key(), by.certificate(), Optional.empty());
        return signer.sign(new TokenContent(
                layout, clock.instant().atZone(ZoneId.of("Asia/Kolkata")), Duration.ofSeconds(600), fields));
    }

    private static Reason refusal(SecTokenVerifier by, String token) {
        try {
            by.verify(token);
            return null;
        } catch (InvalidTokenException e) {
            return e.reason();
        }
    }

    @ParameterizedTest
    @EnumSource(Layout.class)
    void anyTextComesBackAsItWentIn(Layout layout) throws InvalidTokenException {
        Random random = new Random(1);
        List<String> pieces =
                List.of("</attr>", "<userid>", "&#60;", "&amp;", "\"", "'", "\n", "é", "😀", "$1", "\\", " ", "a");
        for (int i = 0; i < 50; i++) {
            String text = random.ints(6, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
            Map<String, String> fields = Map.of("userid", text, "other", text, "roles", "a,b");
            String token = sign(layout, EC, fields);
            SecToken verified = verifier.verify(token);
            assertThat(token).matches("[ -~]+");
            assertThat(verified.fields()).isEqualTo(fields);
            assertThat(List.of(verified.version(), verified.roles(), verified.expiresAt()))
                    .containsExactly(
                            layout.version(), List.of("a", "b"), clock.instant().plusSeconds(600));
        }
    }

    @ParameterizedTest
    @EnumSource(Layout.class)
    void eachFaultHasItsOwnReason(Layout layout) {
        Map<String, String> fields = Map.of("userid", "zoe", "domain", "staff", "audience", "shop");
        String token = sign(layout, RSA, fields);
        String other = sign(layout, RSA, Map.of("userid", "root"));
        String split = layout == Layout.JWT ? "." : "<signature";
        assertThat(refusal(verifier.requiringRealm("staff").requiringAudience("shop"), token))
                .isNull();
        assertThat(refusal(verifier.requiringRealm("guests"), token)).isEqualTo(Reason.WRONG_REALM);
        assertThat(refusal(verifier.requiringAudience("bank"), token)).isEqualTo(Reason.WRONG_AUDIENCE);
        assertThat(refusal(
                        verifier,
                        other.substring(0, other.lastIndexOf(split)) + token.substring(token.lastIndexOf(split))))
                .isEqualTo(Reason.BAD_SIGNATURE);
        assertThat(refusal(verifier, sign(layout, TestIdentity.authority("ec", "EC"), fields)))
                .isEqualTo(Reason.UNKNOWN_SIGNER);
        assertThat(refusal(verifier, "hello")).isEqualTo(Reason.MALFORMED);
        clock.advance(Duration.ofSeconds(-121));
        assertThat(refusal(verifier, token)).isEqualTo(Reason.NOT_YET_VALID);
        assertThat(refusal(verifier.withTolerance(Duration.ofSeconds(121)), token))
                .isNull();
        clock.advance(Duration.ofSeconds(721));
        assertThat(refusal(verifier, token)).isEqualTo(Reason.EXPIRED);
    }

    @Test
    void theTokenCannotChooseAWeakAlgorithm() {
        assertThat(refusal(verifier, sign(Layout.TYPED, RSA, Map.of()).replace("SHA256withRSA", "MD5withRSA")))
                .isEqualTo(Reason.ALGORITHM_NOT_ALLOWED);
        String[] jwt = sign(Layout.JWT, RSA, Map.of()).split("\\.");
        UnaryOperator<String> withAlgorithm = name -> Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(new String(Base64.getUrlDecoder().decode(jwt[0]), UTF_8)
                                .replace("RS256", name)
                                .getBytes(UTF_8))
                + "." + jwt[1] + ".";
        assertThat(refusal(verifier, withAlgorithm.apply("HS256") + jwt[2])).isEqualTo(Reason.ALGORITHM_NOT_ALLOWED);
        assertThat(refusal(verifier, withAlgorithm.apply("none"))).isEqualTo(Reason.MALFORMED);
    }

    @Test
    void noChangedOrAddedCharacterIsAccepted() {
        Random random = new Random(2);
        String token = sign(Layout.TYPED, RSA, Map.of("userid", "zoe"));
        for (int at = 0; at < token.length(); at++) {
            char other = (char) (' ' + (token.charAt(at) - ' ' + 1 + random.nextInt(94)) % 95);
            assertThat(refusal(verifier, token.substring(0, at) + other + token.substring(at + 1)))
                    .isNotNull();
        }
        assertThat(refusal(verifier, token.replace("</secToken>", "<attr><userid>root</userid></attr></secToken>")))
                .isEqualTo(Reason.MALFORMED);
    }

    @Test
    void aVerifierThatNamesNoAudienceWorksButWarnsOnce() {
        assertThat(OwnProcess.run(TwoCalls.class).output())
                .containsOnlyOnce("No audience is required")
                .containsSubsequence("Quiet so far.", "No audience is required", "Accepted for shop");
    }

    /** The warning comes once in a process, so this has one of its own. */
    static final class TwoCalls {
        private TwoCalls() {}

        public static void main(String[] arguments) throws InvalidTokenException {
            SecTokenVerifierTest test = new SecTokenVerifierTest();
            String token = test.sign(Layout.JWT, EC, Map.of("audience", "shop"));
            test.verifier.requiringAudience("shop").withClock(test.clock).verify(token);
            test.verifier.acceptingAnyAudience().verify(token);
            System.err.println("Quiet so far.");
            test.verifier.verify(token);
            System.err.println(
                    "Accepted for " + test.verifier.verify(token).fields().get("audience"));
        }
    }
}

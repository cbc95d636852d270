package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.ClaimMapping;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.saml.SamlProvider;
import io.gatehouse.realm.saml.SamlSettings;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestIdp;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLContext;

/** However a genuine answer is cut and pasted, it is refused or still names the same person. */
record SamlAnswers(SamlProvider provider, Authorization attempt, List<String> genuine) {
    private static final String CONSUMER = "https://gate.test/acs";

    static SamlAnswers start() {
        try {
            TestIdentity theirs = TestIdentity.authority("provider", "RSA");
            TestIdentity own = TestIdentity.authority("gate", "RSA");
            TestIdp idp = new TestIdp(theirs, CONSUMER);
            Authorization attempt = Authorization.begin(CONSUMER, Instant.now().getEpochSecond(), false);
            String id = "_" + attempt.nonce();
            String signed = idp.signed(idp.assertion(id));
            return new SamlAnswers(
                    new SamlProvider(
                            new SamlSettings(
                                    "idp",
                                    "",
                                    TestIdp.metadata(theirs),
                                    Optional.empty(),
                                    TestIdp.AUDIENCE,
                                    Optional.of(new SamlSettings.Key(own.key(), own.certificate())),
                                    false,
                                    false,
                                    Optional.empty(),
                                    Optional.empty(),
                                    new ClaimMapping(
                                            Optional.of(SamlSettings.NAME_ID),
                                            "",
                                            Set.of(),
                                            Optional.of("groups"),
                                            "",
                                            List.of("*"),
                                            List.of()),
                                    Duration.ofSeconds(60),
                                    Optional.empty()),
                            SSLContext.getDefault().getSocketFactory(),
                            (value, until) -> true,
                            Clock.systemUTC()),
                    attempt,
                    List.of(
                            idp.response(id, signed),
                            idp.signed(idp.response(id, idp.assertion(id))),
                            idp.response(id, TestIdp.encrypted(signed, own))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    void check(FuzzedDataProvider data) {
        StringBuilder xml = new StringBuilder(data.pickValue(genuine));
        for (int edits = data.consumeInt(1, 4); edits > 0; edits--) {
            int from = placeIn(xml, data);
            int to = Math.max(from, placeIn(xml, data));
            switch (data.consumeInt(0, 3)) {
                case 0 -> xml.delete(from, to);
                case 1 -> xml.insert(placeIn(xml, data), xml.substring(from, to));
                case 2 -> xml.insert(placeIn(xml, data), xml.substring(from, to).replace("carol", "admin"));
                default -> xml.insert(from, data.consumeString(40));
            }
        }
        try {
            OutsideIdentity person = provider.identify(provider.redeem(
                    attempt,
                    Map.of(SamlProvider.RESPONSE, TestIdp.base64(xml.toString().getBytes(UTF_8)))));
            assertThat(person.name()).isEqualTo("carol");
            assertThat(person.groups()).containsExactlyInAnyOrder("staff", "sales");
        } catch (RejectedException refused) {
            // A refusal with a reason is a right answer.
        }
    }

    /** Mostly before a tag, so that much stays well-formed. */
    private static int placeIn(StringBuilder xml, FuzzedDataProvider data) {
        int any = data.consumeInt(0, xml.length());
        return data.consumeInt(0, 3) == 0 ? any : Math.max(0, xml.lastIndexOf("<", any));
    }
}

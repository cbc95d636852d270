package io.gatehouse.realm.saml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.ClaimMapping;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestIdp;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamlProviderTest {
    private static final String CONSUMER = "https://gate.test/acs";
    private static final TestIdentity FIRST = TestIdentity.authority("first", "EC");
    private static final TestIdentity SECOND = TestIdentity.authority("second", "RSA");
    private static final TestIdentity OWN = TestIdentity.authority("gate", "RSA");

    private final TestIdp idp = new TestIdp(SECOND, CONSUMER);
    private final Authorization attempt =
            Authorization.begin(CONSUMER, Instant.now().getEpochSecond(), false);
    private final String id = "_" + attempt.nonce();
    private final Set<String> used = new HashSet<>();
    private final SamlProvider provider;

    SamlProviderTest() throws GeneralSecurityException {
        provider = providerAhead(Duration.ZERO);
    }

    private SamlProvider providerAhead(Duration ahead) throws GeneralSecurityException {
        return new SamlProvider(
                new SamlSettings(
                        "idp",
                        "",
                        TestIdp.metadata(FIRST, SECOND),
                        Optional.empty(),
                        TestIdp.AUDIENCE,
                        Optional.of(new SamlSettings.Key(OWN.key(), OWN.certificate())),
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
                (value, until) -> used.add(value),
                Clock.offset(Clock.systemUTC(), ahead));
    }

    private static Map<String, String> form(String response) {
        return Map.of("SAMLResponse", TestIdp.base64(response.getBytes(UTF_8)));
    }

    private String person(String response) {
        OutsideIdentity identity = provider.identify(provider.redeem(attempt, form(response)));
        return identity.name() + new TreeSet<>(identity.groups());
    }

    private void assertRefused(String response, String reason) {
        assertThatThrownBy(() -> person(response))
                .isInstanceOf(RejectedException.class)
                .hasMessageContaining(reason);
    }

    private String signedAssertion() {
        return idp.signed(idp.assertion(id));
    }

    @Test
    void theResponseTheAssertionOrBothAreSignedByAnyKeyOfTheMetadataAndEachCountsOnce() throws Exception {
        for (String response : List.of(
                idp.response(id, signedAssertion()),
                idp.signed(idp.response(id, idp.assertion(id))),
                idp.signed(idp.response(id, signedAssertion())),
                idp.response(id, TestIdp.encrypted(signedAssertion(), OWN)),
                idp.signed(idp.response(id, TestIdp.encrypted(idp.assertion(id), OWN))))) {
            assertThat(person(response)).isEqualTo("carol[sales, staff]");
            assertRefused(response, "has been used");
        }
    }

    @Test
    void onlyWhatTheProvidersOwnSignatureCoversIsRead() throws Exception {
        String genuine = signedAssertion();
        String forged = idp.assertion(id).replace("carol", "admin");
        String signature = genuine.replaceFirst("(?s).*(<Signature .*</Signature>).*", "$1");
        assertRefused(idp.response(id, forged), "Neither");
        assertRefused(idp.response(id, TestIdp.encrypted(forged, OWN)), "has not signed");
        assertRefused(idp.response(id, new TestIdp(OWN, CONSUMER).signed(forged)), "no key of the provider's metadata");
        assertRefused(idp.response(id, genuine.replace("carol", "admin")), "signature is wrong");
        assertRefused(idp.response(id, forged + genuine), "exactly one");
        assertRefused(idp.response(id, "<p:Extensions>" + genuine + "</p:Extensions>" + forged), "exactly one");
        assertRefused(
                idp.response(id, forged.replace("<a:Subject>", signature + "<a:Subject>")), "covers something else");
        assertRefused(idp.response(id, idp.signed(idp.response(id, "")) + forged), "Neither");
        assertThat(person(idp.response(
                        id,
                        idp.signed(idp.assertion(id).replace("carol", "admin.other"))
                                .replace("admin.other", "admin<!---->.other"))))
                .startsWith("admin.other");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://idp.test/       | https://other.test/                                | Issuer
            <a:NameID>              | <a:NameID Format="urn:x:transient">                | userAttribute
            urn:gate                | urn:other                                          | Audience
            <a:AudienceR.*Restriction> | ' '                                             | Audience
            gate.test/acs           | other.test/acs                                     | SubjectConfirmationData
            InResponseTo="          | InResponseTo="x                                    | SubjectConfirmationData
            NotOnOrAfter="\\d+      | NotOnOrAfter="2020                                 | SubjectConfirmationData
            NotBefore="\\d+         | NotBefore="2096                                    | Conditions
            IssueInstant="\\d+      | IssueInstant="2020                                 | IssueInstant
            SessionIndex            | SessionNotOnOrAfter="2020-01-01T00:00:00Z" Index   | session is over
            """)
    void aSignedAssertionMustBeForThisGatewayThisLoginAndNow(String regex, String instead, String reason) {
        assertRefused(idp.response(id, idp.signed(idp.assertion(id).replaceFirst(regex, instead))), reason);
    }

    @Test
    void theDocumentHasLimitsAndTheProvidersInnerStatusIsShown() {
        assertRefused("<!DOCTYPE r>" + idp.response(id, signedAssertion()), "DOCTYPE");
        assertRefused(idp.response(id, "<x>".repeat(40) + "</x>".repeat(40)), "deep");
        assertRefused(idp.response(id, " ".repeat(300_000)), "larger than 256 KB");
        assertRefused(idp.response("_other", signedAssertion()), "InResponseTo");
        assertRefused(
                idp.response(id, "")
                        .replace(
                                "Success\"/>",
                                "Responder\"><p:StatusCode Value='urn:x:NoAuthnContext'/></p:StatusCode>"),
                "Responder, NoAuthnContext");
    }

    @Test
    void aContextIsAskedForOnlyIfOneIsConfigured() throws IOException {
        assertThat(TestIdp.messageIn(provider.loginUrl(attempt, "s", List.of())))
                .contains(CONSUMER)
                .doesNotContain("RequestedAuthnContext", "ForceAuthn");
        assertThat(TestIdp.messageIn(provider.loginUrl(Authorization.begin(CONSUMER, 0, true), "s", List.of("gold"))))
                .contains(">gold<", "ForceAuthn");
    }

    @Test
    void aLogoutIsVerifiedByItsBytesAsTheyCame() throws Exception {
        String query = idp.logoutQuery("https://gate.test/out", "one");
        assertThatThrownBy(() -> provider.verifyLogout(query.replace("a%2fb", "a%2Fb"), true, "https://gate.test/out"))
                .hasMessageContaining("signature");
        assertThatThrownBy(() -> provider.verifyLogout(query.split("&SigAlg")[0], true, "https://gate.test/out"))
                .hasMessageContaining("signature");
        assertThat(provider.verifyLogout(query, true, "https://gate.test/out")
                        .orElseThrow()
                        .answerUrl()
                        .orElseThrow())
                .contains("RelayState=a%2Fb", "&Signature=");
    }

    @Test
    void aLogoutCountsOnlyHereAndForTenMinutesAndSparesLaterLogins() throws Exception {
        String address = "https://gate.test/out";
        String query = idp.logoutQuery(address, "one");
        long toleranceEnds = Instant.now().getEpochSecond() + 60;

        assertThat(providerAhead(Duration.ofMinutes(9))
                        .verifyLogout(query, true, address)
                        .orElseThrow()
                        .logouts())
                .singleElement()
                .satisfies(logout -> assertThat(logout.before()).isLessThanOrEqualTo(toleranceEnds));
        assertThatThrownBy(() -> providerAhead(Duration.ofMinutes(11)).verifyLogout(query, true, address))
                .hasMessageContaining("too old");
        assertThatThrownBy(() -> provider.verifyLogout(query, true, "https://other.test/out"))
                .hasMessageContaining("Destination");
    }

    @Test
    void anOldLoginAtTheProviderIsNoAnswerToTheDemandForANewOne() {
        Authorization fresh = Authorization.begin(CONSUMER, Instant.now().getEpochSecond(), true);
        String request = "_" + fresh.nonce();
        String old = idp.assertion(request).replaceFirst("AuthnInstant=\"\\d+", "AuthnInstant=\"2020");

        assertThatThrownBy(() -> provider.redeem(fresh, form(idp.response(request, idp.signed(old)))))
                .hasMessageContaining("AuthnInstant");
        assertThat(provider.identify(
                                provider.redeem(fresh, form(idp.response(request, idp.signed(idp.assertion(request))))))
                        .name())
                .isEqualTo("carol");
    }

    @Test
    void aLoginEndsWithTheProvidersSession() throws Exception {
        String limited = idp.assertion(id)
                .replace(
                        "SessionIndex", "SessionNotOnOrAfter=\"" + Instant.now().plusSeconds(3600) + "\" SessionIndex");
        Grant grant = provider.redeem(attempt, form(idp.response(id, idp.signed(limited))));

        assertThat(provider.identify(providerAhead(Duration.ofMinutes(55)).refresh(grant))
                        .name())
                .isEqualTo("carol");
        assertThatThrownBy(() -> providerAhead(Duration.ofMinutes(62)).refresh(grant))
                .hasMessageContaining("session is over");
    }

    @Test
    void encryptionHidesNoOtherMethodAndNothingBesideTheAssertion() throws Exception {
        String hidden = TestIdp.encrypted(signedAssertion(), OWN)
                .replace(
                        "<EncryptedKey>",
                        "<EncryptedKey><x><EncryptionMethod Algorithm='http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p'/></x>");
        assertRefused(idp.response(id, hidden), "cannot be decrypted");
        assertRefused(idp.response(id, TestIdp.encrypted("text" + signedAssertion(), OWN)), "cannot be decrypted");
        assertThat(person(idp.response(
                        id,
                        TestIdp.encrypted("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + signedAssertion(), OWN))))
                .startsWith("carol");
        assertRefused(
                idp.response(
                        id,
                        signedAssertion()
                                .replaceFirst(
                                        "(?s)rsa-sha256(.*<SignatureValue>).*(</SignatureValue>)", "ecdsa-sha256$1$2")),
                "signature");
    }
}

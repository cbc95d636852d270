package io.gatehouse.realm.saml;

import static io.gatehouse.realm.saml.ResponseReader.demand;
import static io.gatehouse.realm.saml.SamlXml.ASSERTION;
import static io.gatehouse.realm.saml.SamlXml.PROTOCOL;
import static io.gatehouse.realm.saml.SamlXml.child;
import static io.gatehouse.realm.saml.SamlXml.children;
import static io.gatehouse.realm.saml.SamlXml.required;
import static io.gatehouse.realm.saml.SamlXml.text;
import static io.gatehouse.realm.saml.SamlXml.time;

import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.ClaimMapping;
import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.Fetched;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SingleUse;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.net.ssl.SSLSocketFactory;
import org.w3c.dom.Element;

/** One identity provider, as its service provider sees it. Metadata at a URL is fetched when it is first needed. */
public final class SamlProvider implements Provider {
    public static final String RESPONSE = "SAMLResponse";

    /** Room for the largest message, in Base64 and percent-encoded. */
    public static final int MAX_FORM_BYTES = 2 * SamlXml.MAX_BYTES;

    private static final Duration RECHECK = Duration.ofMinutes(5);
    private static final Duration OLDEST_LOGOUT = Duration.ofMinutes(10);
    private static final String SESSION_END = "sessionEnd";

    /** The provider's request to end logins, and where the browser goes afterwards. */
    public record LogoutRequest(List<Logout> logouts, Optional<String> answerUrl) {}

    private final SamlSettings settings;
    private final Fetched<IdpMetadata> metadata;
    private final SingleUse used;
    private final Clock clock;

    /** Throws {@link IllegalArgumentException} for metadata or a URL that cannot be used. */
    public SamlProvider(SamlSettings settings, SSLSocketFactory tls, SingleUse used, Clock clock) {
        this.settings = settings;
        this.used = used;
        this.clock = clock;
        if (isUrl(settings.metadata())) {
            URI address = ProviderHttp.address(settings.metadata());
            ProviderHttp http = new ProviderHttp(tls, settings.proxy());
            metadata = new Fetched<>(() -> fetch(http, address), clock);
        } else {
            try {
                IdpMetadata fixed = read(settings.metadata());
                metadata = new Fetched<>(() -> fixed, clock);
            } catch (RejectedException e) {
                throw new IllegalArgumentException("metadata: " + e.reason().replaceFirst("\\.$", ""), e);
            }
        }
    }

    public static boolean isUrl(String metadata) {
        return metadata.matches("https?://\\S*");
    }

    private IdpMetadata fetch(ProviderHttp http, URI address) {
        ProviderHttp.Answer answer = http.send(new HTTPRequest(HTTPRequest.Method.GET, address));
        try {
            demand(answer.status() == 200, "The answer has the status " + answer.status() + ".");
            return read(answer.body());
        } catch (RejectedException e) {
            throw new SourceUnavailableException("The metadata at " + address + " cannot be used. " + e.reason(), e);
        }
    }

    private IdpMetadata read(String xml) {
        return IdpMetadata.read(xml, settings.issuer());
    }

    @Override
    public String name() {
        return settings.name();
    }

    @Override
    public String label() {
        return settings.label();
    }

    @Override
    public String clientId() {
        return settings.entityId();
    }

    @Override
    public ClaimMapping mapping() {
        return settings.mapping();
    }

    /** Metadata that cannot be had ends no login. */
    @Override
    public boolean isIssuer(String named) {
        try {
            return metadata.get().entityId().equals(named);
        } catch (SourceUnavailableException e) {
            return true;
        }
    }

    /** Whether it may start a login by itself, and this unverified answer says that it comes from there. */
    public boolean mayHaveSent(String response) {
        return settings.takesUnsolicited() && isNamedIn(SamlXml.parse(SamlXml.decode(response)));
    }

    private boolean isNamedIn(Element message) {
        return child(message, ASSERTION, "Issuer")
                .or(() -> child(message, ASSERTION, "Assertion")
                        .flatMap(assertion -> child(assertion, ASSERTION, "Issuer")))
                .filter(issuer -> isKnownAs(text(issuer)))
                .isPresent();
    }

    /** A provider whose metadata cannot be had must not take another's messages. */
    private boolean isKnownAs(String named) {
        try {
            return metadata.get().entityId().equals(named);
        } catch (SourceUnavailableException e) {
            return false;
        }
    }

    @Override
    public String loginUrl(Authorization attempt, String state, List<String> acr) {
        IdpMetadata idp = metadata.get();
        String content = settings.nameIdFormat()
                        .map(format ->
                                SamlXml.write("<samlp:NameIDPolicy Format=\"%s\" AllowCreate=\"true\"/>", format))
                        .orElse("")
                + (acr.isEmpty()
                        ? ""
                        : acr.stream()
                                .map(value -> SamlXml.write(
                                        "<saml:AuthnContextClassRef>%s</saml:AuthnContextClassRef>", value))
                                .collect(Collectors.joining(
                                        "",
                                        "<samlp:RequestedAuthnContext Comparison=\"exact\">",
                                        "</samlp:RequestedAuthnContext>")));
        String attributes = SamlXml.write(
                        " AssertionConsumerServiceURL=\"%s\" ProtocolBinding=\"%s\"",
                        attempt.redirectUri(), IdpMetadata.POST)
                + (attempt.fresh() ? " ForceAuthn=\"true\"" : "");
        return RedirectBinding.url(
                idp.loginUrl(),
                "SAMLRequest",
                message("AuthnRequest", requestId(attempt), idp.loginUrl(), attributes, content),
                state,
                settings.key().filter(any -> settings.signsRequests() || idp.wantsSignedRequests()));
    }

    private static String requestId(Authorization attempt) {
        return "_" + attempt.nonce();
    }

    private String message(String type, String id, String destination, String attributes, String content) {
        return SamlXml.write(
                        "<samlp:%s xmlns:samlp=\"%s\" xmlns:saml=\"%s\" ID=\"%s\" Version=\"2.0\" IssueInstant=\"%s\" Destination=\"%s\"",
                        type,
                        PROTOCOL,
                        ASSERTION,
                        id,
                        Instant.ofEpochSecond(clock.instant().getEpochSecond()),
                        destination)
                + attributes + SamlXml.write("><saml:Issuer>%s</saml:Issuer>", settings.entityId()) + content
                + "</samlp:" + type + ">";
    }

    @Override
    public Grant redeem(Authorization attempt, Map<String, String> answer) {
        ResponseReader.Assertion assertion =
                take(answer.getOrDefault(RESPONSE, ""), attempt.redirectUri(), requestId(attempt));
        demand(
                !attempt.fresh()
                        || assertion.provedAt().plus(settings.tolerance()).getEpochSecond() >= attempt.startedAt(),
                "The provider has not asked for a new login (AuthnInstant).");
        return grant(assertion);
    }

    /** For an answer of which {@link #mayHaveSent} holds. */
    public Grant redeemUnsolicited(String response, String recipient) {
        return grant(take(response, recipient, ""));
    }

    private ResponseReader.Assertion take(String response, String recipient, String requestId) {
        byte[] xml = SamlXml.decode(response);
        ResponseReader.Assertion assertion = withCurrentKeys(
                idp -> new ResponseReader(settings, idp, recipient, requestId, clock.instant()).read(xml));
        demand(
                used.isFirstUse(metadata.get().entityId() + " " + assertion.id(), assertion.usableUntil()),
                "The assertion has been used.");
        return assertion;
    }

    /** The provider may have a new key since its metadata was read. */
    private <T> T withCurrentKeys(Function<IdpMetadata, T> check) {
        IdpMetadata known = metadata.get();
        try {
            return check.apply(known);
        } catch (RejectedException e) {
            IdpMetadata latest = metadata.again();
            if (latest.equals(known)) {
                throw e;
            }
            return check.apply(latest);
        }
    }

    private Grant grant(ResponseReader.Assertion assertion) {
        return refresh(new Grant(
                assertion
                        .claims()
                        .overlaidWith(new Claims(Map.of(
                                SESSION_END,
                                assertion
                                        .sessionEnd()
                                        .map(end -> end.plus(settings.tolerance()))
                                        .orElse(Instant.MAX)
                                        .getEpochSecond()))),
                "",
                "",
                "",
                0,
                0));
    }

    /** SAML has no way to ask again, so only the time is looked at. */
    @Override
    public Grant refresh(Grant old) {
        long end = old.claims().number(SESSION_END).orElse(0L);
        demand(clock.instant().getEpochSecond() < end, "The provider's session is over (SessionNotOnOrAfter).");
        return old.withDueAt(Math.min(end, clock.instant().plus(RECHECK).getEpochSecond()));
    }

    @Override
    public Optional<String> logoutUrl(Grant grant, String returnTo, String state) {
        String content = NameId.in(grant.claims()).xml()
                + grant.claims()
                        .text("saml.SessionIndex")
                        .map(index -> SamlXml.write("<samlp:SessionIndex>%s</samlp:SessionIndex>", index))
                        .orElse("");
        return metadata.get()
                .logoutUrl()
                .map(url -> RedirectBinding.url(
                        url,
                        "SAMLRequest",
                        message("LogoutRequest", newId(), url, "", content),
                        state,
                        settings.key()));
    }

    private static String newId() {
        return "_" + UUID.randomUUID();
    }

    /** {@code fields} is the query or the form as it came. Nothing if the request says that it is another provider's. */
    public Optional<LogoutRequest> verifyLogout(String fields, boolean inQuery, String ownAddress) {
        Map<String, String> raw = RedirectBinding.rawFields(fields);
        String encoded = RedirectBinding.value(raw, "SAMLRequest");
        Element request = SamlXml.parse(inQuery ? RedirectBinding.inflated(encoded) : SamlXml.decode(encoded));
        demand(SamlXml.is(request, PROTOCOL, "LogoutRequest"), "The message is no LogoutRequest.");
        required(request, ASSERTION, "Issuer");
        if (!isNamedIn(request)) {
            return Optional.empty();
        }
        IdpMetadata idp = withCurrentKeys(known -> {
            demand(
                    inQuery ? RedirectBinding.isSigned(raw, known.keys()) : XmlSecurity.isSigned(request, known.keys()),
                    XmlSecurity.WRONG_SIGNATURE);
            return known;
        });
        demand(
                request.getAttribute("Destination").equals(ownAddress),
                "The logout is meant for another address than " + ownAddress + " (Destination).");
        Instant issued = time(request, "IssueInstant").orElse(Instant.EPOCH);
        demand(
                Duration.between(issued, clock.instant()).abs().compareTo(OLDEST_LOGOUT) < 0,
                "The logout is too old (IssueInstant).");
        NameId name = NameId.in(request, settings.key());
        // It may come again after a failure here, and ends no login that is much newer than itself.

        List<Optional<String>> sessions = name.isTransient()
                ? List.of(Optional.of(name.value()))
                : children(request, PROTOCOL, "SessionIndex").stream()
                        .limit(100)
                        .map(index -> Optional.of(text(index)))
                        .toList();
        Optional<String> user =
                Optional.of(OutsideIdentity.idOf(idp.entityId(), name.value())).filter(any -> !name.isTransient());
        return Optional.of(new LogoutRequest(
                (sessions.isEmpty() ? List.of(Optional.<String>empty()) : sessions)
                        .stream()
                                .map(session -> new Logout(
                                        idp.entityId(),
                                        user,
                                        session,
                                        issued.plus(settings.tolerance()).getEpochSecond()))
                                .toList(),
                idp.logoutAnswerUrl()
                        .map(url -> RedirectBinding.url(
                                url,
                                RESPONSE,
                                message(
                                        "LogoutResponse",
                                        newId(),
                                        url,
                                        SamlXml.write(" InResponseTo=\"%s\"", request.getAttribute("ID")),
                                        "<samlp:Status><samlp:StatusCode Value=\"" + SamlXml.SUCCESS
                                                + "\"/></samlp:Status>"),
                                RedirectBinding.value(raw, "RelayState"),
                                settings.key()))));
    }

    /** The gateway's own, for the provider to read. */
    public String ownMetadata(String consumerUrl, String logoutUrl) {
        return OwnMetadata.of(settings, consumerUrl, logoutUrl);
    }

    @Override
    public String probe() {
        IdpMetadata idp = metadata.get();
        if (idp.wantsSignedRequests() && settings.key().isEmpty()) {
            return "It is " + idp.entityId()
                    + ". It says that it wants signed requests, for which the SamlProvider would need a key.";
        }
        if (idp.logoutUrl().isPresent() && settings.key().isEmpty()) {
            return "It is " + idp.entityId() + ". Without a key logouts go out unsigned, which most providers refuse.";
        }
        return "It is " + idp.entityId() + ", with " + idp.keys().size()
                + (idp.keys().size() == 1 ? " signing key." : " signing keys.");
    }
}

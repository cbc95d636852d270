package io.gatehouse.realm.saml;

import static io.gatehouse.realm.saml.SamlXml.ASSERTION;
import static io.gatehouse.realm.saml.SamlXml.PROTOCOL;
import static io.gatehouse.realm.saml.SamlXml.child;
import static io.gatehouse.realm.saml.SamlXml.children;
import static io.gatehouse.realm.saml.SamlXml.required;
import static io.gatehouse.realm.saml.SamlXml.text;
import static io.gatehouse.realm.saml.SamlXml.time;

import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/**
 * Turns a provider's answer into claims, or refuses it. It does no I/O.
 *
 * @param requestId empty for an answer to which no request has gone out
 */
record ResponseReader(SamlSettings settings, IdpMetadata idp, String recipient, String requestId, Instant now) {
    private static final String BEARER = "urn:oasis:names:tc:SAML:2.0:cm:bearer";
    private static final String GROUPS_LEFT_OUT = "http://schemas.microsoft.com/claims/groups.link";
    private static final Duration OLDEST = Duration.ofMinutes(10);
    private static final Set<String> OWN_CLAIMS =
            Set.of("iss", "sub", "sid", "acr", "amr", "auth_time", "email_verified", "saml", SamlSettings.NAME_ID);

    /** It would be refused for its age after {@code usableUntil}. */
    record Assertion(String id, Instant usableUntil, Instant provedAt, Optional<Instant> sessionEnd, Claims claims) {}

    Assertion read(byte[] xml) {
        Element response = SamlXml.parse(xml);
        demand(SamlXml.is(response, PROTOCOL, "Response"), "The message is no SAML Response.");
        requireSuccess(response);
        boolean signed = XmlSecurity.isSigned(response, idp.keys());
        demand(
                response.getAttribute("InResponseTo").equals(requestId),
                "The answer belongs to another login (InResponseTo).");
        demand(
                !response.hasAttribute("Destination")
                        || response.getAttribute("Destination").equals(recipient),
                "The answer is meant for another address than " + recipient + " (Destination).");
        child(response, ASSERTION, "Issuer").ifPresent(this::requireIssuer);
        Element assertion = assertionIn(response, signed);
        requireIssuer(required(assertion, ASSERTION, "Issuer"));
        Instant issued = time(assertion, "IssueInstant").orElse(Instant.EPOCH);
        demand(
                hasBegun(issued) && !hasPassed(issued.plus(OLDEST)),
                "The assertion is too old, or from the future (IssueInstant).");
        requireConditions(required(assertion, ASSERTION, "Conditions"));
        Element subject = required(assertion, ASSERTION, "Subject");
        demand(
                children(subject, ASSERTION, "SubjectConfirmation").stream().anyMatch(this::confirms),
                "The assertion is not confirmed for " + recipient
                        + " and this login, or no longer (SubjectConfirmationData).");
        Element statement = children(assertion, ASSERTION, "AuthnStatement").stream()
                .findFirst()
                .orElseThrow(() -> new RejectedException("The assertion has no AuthnStatement."));
        Optional<Instant> sessionEnd = time(statement, "SessionNotOnOrAfter");
        demand(sessionEnd.filter(this::hasPassed).isEmpty(), "The provider's session is over (SessionNotOnOrAfter).");
        demand(assertion.hasAttribute("ID"), "The assertion has no ID.");
        return new Assertion(
                assertion.getAttribute("ID"),
                issued.plus(OLDEST).plus(settings.tolerance()),
                time(statement, "AuthnInstant").orElse(Instant.EPOCH),
                sessionEnd,
                claims(assertion, NameId.in(subject, settings.key()), statement));
    }

    private static void requireSuccess(Element response) {
        Element status = required(response, PROTOCOL, "Status");
        Element code = required(status, PROTOCOL, "StatusCode");
        if (!code.getAttribute("Value").equals(SamlXml.SUCCESS)) {
            throw new RejectedException("The provider has answered "
                    + ProviderHttp.quoted(Stream.concat(Stream.of(code), child(code, PROTOCOL, "StatusCode").stream())
                                    .map(each -> each.getAttribute("Value")
                                            .substring(
                                                    each.getAttribute("Value").lastIndexOf(':') + 1))
                                    .collect(Collectors.joining(", "))
                            + child(status, PROTOCOL, "StatusMessage")
                                    .map(message -> ": " + text(message))
                                    .orElse(""))
                    + ".");
        }
    }

    /** The only one in the message, which a signature covers. */
    private Element assertionIn(Element response, boolean responseSigned) {
        demand(assertionsIn(response) == 1, "The answer must hold exactly one assertion.");
        Optional<Element> encrypted = child(response, ASSERTION, "EncryptedAssertion");
        try {
            Element assertion = encrypted
                    .map(container -> XmlSecurity.decrypt(container, "Assertion", settings.key()))
                    .orElseGet(() -> required(response, ASSERTION, "Assertion"));
            demand(assertionsIn(assertion) == 0, "The answer must hold exactly one assertion.");
            demand(
                    XmlSecurity.isSigned(assertion, idp.keys()) || responseSigned,
                    "Neither the answer nor its assertion is signed.");
            return assertion;
        } catch (RejectedException e) {
            // To tell these faults apart would let a stranger decrypt, by changing the ciphertext piece by piece.
            throw encrypted.isEmpty() || responseSigned
                    ? e
                    : new RejectedException(
                            "The assertion cannot be decrypted with the SamlProvider's key (AES with RSA-OAEP), or the provider has not signed it.");
        }
    }

    private static int assertionsIn(Element element) {
        return Stream.of("Assertion", "EncryptedAssertion")
                .mapToInt(
                        name -> element.getElementsByTagNameNS(ASSERTION, name).getLength())
                .sum();
    }

    private void requireIssuer(Element issuer) {
        demand(text(issuer).equals(idp.entityId()), "The answer comes from another provider (Issuer).");
    }

    private void requireConditions(Element conditions) {
        demand(isCurrent(conditions), "The assertion is not valid now (Conditions). Do the clocks agree?");
        List<Element> restrictions = children(conditions, ASSERTION, "AudienceRestriction");
        demand(
                !restrictions.isEmpty()
                        && restrictions.stream()
                                .allMatch(restriction -> children(restriction, ASSERTION, "Audience").stream()
                                        .anyMatch(audience -> text(audience).equals(settings.entityId()))),
                "The assertion is not meant for " + settings.entityId() + " (Audience).");
        demand(
                children(conditions, ASSERTION, "Condition").isEmpty(),
                "The assertion has a Condition that the gateway does not know.");
    }

    private boolean confirms(Element confirmation) {
        return confirmation.getAttribute("Method").equals(BEARER)
                && child(confirmation, ASSERTION, "SubjectConfirmationData")
                        .filter(data -> data.getAttribute("Recipient").equals(recipient)
                                && data.getAttribute("InResponseTo").equals(requestId)
                                && time(data, "NotOnOrAfter").isPresent()
                                && isCurrent(data))
                        .isPresent();
    }

    private boolean isCurrent(Element element) {
        return time(element, "NotBefore").map(this::hasBegun).orElse(true)
                && time(element, "NotOnOrAfter").filter(this::hasPassed).isEmpty();
    }

    private boolean hasBegun(Instant time) {
        return !now.plus(settings.tolerance()).isBefore(time);
    }

    private boolean hasPassed(Instant time) {
        return !now.minus(settings.tolerance()).isBefore(time);
    }

    /** Under the names that an OpenID provider would use. */
    private Claims claims(Element assertion, NameId name, Element statement) {
        Map<String, Object> claims = attributes(assertion);
        Claims given = new Claims(Map.copyOf(claims));
        String user = settings.mapping().userClaim().orElseThrow();
        demand(
                !name.isTransient() || !user.equals(SamlSettings.NAME_ID),
                "The NameID is transient, so it names nobody. The SamlProvider needs a userAttribute.");
        if (claims.containsKey(GROUPS_LEFT_OUT)) {
            claims.put("hasgroups", true);
        }
        settings.emailAttribute()
                .or(() -> Optional.of(user).filter("email"::equals))
                .flatMap(given::text)
                .ifPresent(address -> claims.putAll(Map.of("email", address, "email_verified", true)));
        Map<String, String> ofLogout = new HashMap<>(name.attributes());
        ofLogout.put("SessionIndex", statement.getAttribute("SessionIndex"));
        claims.putAll(Map.of(
                "iss",
                idp.entityId(),
                SamlSettings.NAME_ID,
                name.value(),
                "sub",
                name.isTransient() ? given.text(user).orElse(name.value()) : name.value(),
                "sid",
                name.isTransient() ? name.value() : statement.getAttribute("SessionIndex"),
                "saml",
                ofLogout));
        child(statement, ASSERTION, "AuthnContext")
                .flatMap(context -> child(context, ASSERTION, "AuthnContextClassRef"))
                .ifPresent(reference -> claims.put("acr", text(reference)));
        return new Claims(claims);
    }

    /** By Name, and by FriendlyName where that is no other's Name. Some providers repeat an attribute for each value. */
    private static Map<String, Object> attributes(Element assertion) {
        Map<String, Object> all = new HashMap<>();
        for (String naming : List.of("FriendlyName", "Name")) {
            children(assertion, ASSERTION, "AttributeStatement").stream()
                    .flatMap(statement -> children(statement, ASSERTION, "Attribute").stream())
                    .filter(attribute -> attribute.hasAttribute(naming))
                    .collect(Collectors.groupingBy(
                            attribute -> attribute.getAttribute(naming),
                            Collectors.flatMapping(
                                    attribute -> children(attribute, ASSERTION, "AttributeValue").stream()
                                            .map(SamlXml::text),
                                    Collectors.toCollection(LinkedHashSet::new))))
                    .forEach((name, values) ->
                            all.put(name, values.size() == 1 ? values.iterator().next() : List.copyOf(values)));
        }
        all.keySet().removeIf(name -> OWN_CLAIMS.contains(name) || name.startsWith("saml."));
        return all;
    }

    static void demand(boolean holds, String otherwise) {
        if (!holds) {
            throw new RejectedException(otherwise);
        }
    }
}

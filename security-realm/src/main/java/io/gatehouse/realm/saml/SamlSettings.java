package io.gatehouse.realm.saml;

import io.gatehouse.realm.provider.ClaimMapping;
import java.net.Proxy;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Optional;

/**
 * What the gateway is to one identity provider.
 *
 * @param metadata a URL, or the document itself
 * @param issuer which of the document's providers is meant
 * @param emailAttribute one whose addresses count as verified
 */
public record SamlSettings(
        String name,
        String label,
        String metadata,
        Optional<String> issuer,
        String entityId,
        Optional<Key> key,
        boolean signsRequests,
        boolean takesUnsolicited,
        Optional<String> nameIdFormat,
        Optional<String> emailAttribute,
        ClaimMapping mapping,
        Duration tolerance,
        Optional<Proxy> proxy) {
    /** The claim that holds the NameID. */
    public static final String NAME_ID = "nameId";

    /** Signs our messages, and opens encrypted assertions. */
    public record Key(PrivateKey key, X509Certificate certificate) {}

    @Override
    public String toString() {
        return "the provider " + name;
    }
}

package io.gatehouse.realm.oidc;

import io.gatehouse.realm.provider.ClaimMapping;
import java.net.Proxy;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the gateway is to one provider.
 *
 * @param tenants those that may log in, where the issuer has a place for one
 * @param scopes empty for the usual ones
 * @param recheck the longest time between two refreshes
 */
public record ProviderSettings(
        String name,
        String label,
        String issuer,
        Set<String> tenants,
        String clientId,
        Optional<String> clientSecret,
        Optional<ClientKey> clientKey,
        List<String> scopes,
        Map<String, String> parameters,
        boolean userInfo,
        ClaimMapping mapping,
        Duration tolerance,
        Duration recheck,
        Optional<Proxy> proxy) {
    public record ClientKey(PrivateKey key, X509Certificate certificate, Optional<String> id) {}

    @Override
    public String toString() {
        return "the provider " + name;
    }
}

package io.gatehouse.realm.oidc;

import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What a provider says of itself. */
record Metadata(String issuer, Claims document) {
    static final String TENANT = "{tenantid}";

    static URI addressFor(String issuer) {
        return ProviderHttp.address(
                withoutSlash(issuer).replace(TENANT, "common") + "/.well-known/openid-configuration");
    }

    static Metadata discover(ProviderSettings settings, ProviderHttp http) {
        Claims document = http.fetch(addressFor(settings.issuer()));
        String issuer = document.text("issuer").orElse("");
        if (!withoutSlash(settings.issuer())
                .matches(Pattern.quote(withoutSlash(issuer)).replace(TENANT, "\\E[^/]+\\Q"))) {
            throw new SourceUnavailableException("The provider calls itself " + ProviderHttp.quoted(issuer)
                    + ", and not " + settings.issuer() + ".");
        }
        if (issuer.contains(TENANT) && settings.tenants().isEmpty()) {
            throw new SourceUnavailableException(
                    "The issuer " + issuer + " serves many tenants. List those that may log in as tenants.");
        }
        return new Metadata(issuer, document);
    }

    private static String withoutSlash(String url) {
        return url.replaceFirst("/$", "");
    }

    Optional<URI> find(String endpoint) {
        try {
            return document.text(endpoint).map(ProviderHttp::address);
        } catch (IllegalArgumentException e) {
            throw new SourceUnavailableException("The provider's " + endpoint + " " + e.getMessage() + ".", e);
        }
    }

    URI require(String endpoint) {
        return find(endpoint)
                .orElseThrow(() -> new SourceUnavailableException("The provider has no " + endpoint + "."));
    }

    /** With the tenant filled in. Nothing if the claims name none that may log in. */
    Optional<String> issuerFor(Claims claims, Set<String> tenants) {
        return tenants.isEmpty()
                ? Optional.of(issuer)
                : claims.text("tid").filter(tenants::contains).map(tenant -> issuer.replace(TENANT, tenant));
    }
}

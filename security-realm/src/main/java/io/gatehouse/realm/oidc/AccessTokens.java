package io.gatehouse.realm.oidc;

import com.nimbusds.jose.JWSObject;
import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.Fetched;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The check of a provider's access tokens. */
record AccessTokens(
        ProviderSettings settings, Fetched<Metadata> metadata, TokenCheck tokens, ClientCalls introspection) {
    /** A JWT is checked here. Any other token is shown to the provider. */
    Claims verify(String token, String audience) {
        Optional<JWSObject> jwt = TokenCheck.parse(token);
        if (jwt.isEmpty()) {
            return introspect(token, audience);
        }
        Claims claims = tokens.verify(token, audience);
        TokenCheck.time(claims, "exp");
        String type = jwt.get().getHeader().getType() + " " + claims.text("typ").orElse("") + " "
                + claims.text("token_use").orElse("");
        // An ID token has its client as the audience.
        if (type.matches("(?is).*\\b(id|id_token|refresh|logout)\\b.*")
                || claims.find("events").isPresent()
                || claims.find("at_hash").isPresent()
                || (claims.find("nonce").isPresent() && !type.matches("(?is).*\\b(bearer|at\\+jwt|access)\\b.*"))) {
            throw new RejectedException("The token is no access token.");
        }
        return claims;
    }

    private Claims introspect(String token, String audience) {
        if (metadata.get().find("introspection_endpoint").isEmpty()) {
            throw new RejectedException("The token is not a signed JWT.");
        }
        ProviderHttp.Answer reply =
                introspection.post("introspection_endpoint", Map.of("token", token, "token_type_hint", "access_token"));
        if (reply.status() != 200 && reply.status() != 400) {
            throw new SourceUnavailableException("The introspection of " + settings + " answers " + reply + ".");
        }
        Claims said = reply.json();
        if (!said.isTrue("active") || !said.text("token_type").orElse("bearer").matches("(?i)bearer|access_token")) {
            throw new RejectedException("The provider does not know the token as an active access token.");
        }
        Map<String, Object> implied = new HashMap<>(Map.of("iss", metadata.get().issuer()));
        said.text("client_id").ifPresent(id -> implied.put("sub", id));
        said.text("username").ifPresent(name -> implied.put("preferred_username", name));
        Claims claims = new Claims(implied).overlaidWith(said);
        tokens.requireIssuer(claims);
        TokenCheck.requireAudience(claims, audience);
        tokens.requireTimes(claims);
        return claims;
    }
}

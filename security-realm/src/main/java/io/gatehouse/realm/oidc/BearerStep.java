package io.gatehouse.realm.oidc;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.RejectedException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * An access token in the Authorization header. The gateway has it verified here, and then offers the identity to this step.
 *
 * @param scopes all of which the token needs
 * @param cacheTime how long a verdict on a token is remembered
 */
public record BearerStep(OpenIdProvider provider, String audience, List<String> scopes, Duration cacheTime)
        implements LoginStep {
    /** {@code expiresAt} is in seconds since 1970. */
    public record Verified(OutsideIdentity identity, long expiresAt) {}

    @Override
    public Outcome run(StepContext context) {
        return OutsideIdentity.takeOffer(context, provider.name(), this)
                .orElseGet(() -> new Outcome.Missing(
                        context.user().isPresent()
                                ? Alternatives.NOT_FOR_THIS_USER
                                : Dialog.of(
                                                Alternatives.BEARER,
                                                "title." + context.method(),
                                                Dialog.Element.of(Dialog.Kind.INFO, "bearer", "info.bearer"))
                                        .withStatus(401, Map.of("WWW-Authenticate", challenge(context.realm())))));
    }

    public static String challenge(String realm) {
        return "Bearer realm=\"" + realm + "\"";
    }

    public Verified verify(String token) {
        Claims claims = provider.accessTokens.verify(token, audience);
        List<String> granted = Stream.of("scope", "scp")
                .flatMap(name -> claims.texts(name).stream())
                .flatMap(text -> Stream.of(text.split(" ")))
                .toList();
        if (!granted.containsAll(scopes)) {
            throw RejectedException.notAllowed("The token needs the scope " + String.join(" ", scopes) + ".");
        }
        return new Verified(
                provider.identify(claims),
                claims.number("exp")
                        .map(end -> end + provider.settings().tolerance().toSeconds())
                        .orElse(Long.MAX_VALUE));
    }
}

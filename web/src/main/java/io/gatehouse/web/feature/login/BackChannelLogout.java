package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.feature.login.realm.Realm;
import java.io.IOException;
import java.util.Collection;

/** Where a provider says that somebody's session with it is over. */
record BackChannelLogout(Collection<Realm> realms, LinkedSessions sessions) implements Registry.Endpoint {
    static final String PATH = Registry.RESERVED_PATH + "oidc/logout";

    private static final int MAX_BYTES = 32 << 10;

    @Override
    public void serve(Exchange exchange) throws IOException {
        if (!exchange.method().equals("POST")) {
            throw new Refusal(405, "This method is not allowed here.").withHeader("Allow", "POST");
        }
        String token = RequestParameters.valueIn(
                        UrlEncoded.parse(new String(exchange.body().bytes(MAX_BYTES), ISO_8859_1)), "logout_token")
                .orElse("");
        for (Realm realm : realms) {
            for (OpenIdProvider provider : realm.providers(OpenIdProvider.class).toList()) {
                if (provider.isNamedIn(token, provider.settings().clientId())) {
                    end(realm, provider, token);
                    Pages.send(exchange.response(), 200, "text/plain", new byte[0]);
                    return;
                }
            }
        }
        throw new Refusal(400, "The logout token is from no provider of this gateway.");
    }

    private void end(Realm realm, OpenIdProvider provider, String token) {
        try {
            sessions.endFor(realm, provider, provider.verifyLogout(token));
        } catch (RejectedException e) {
            throw new Refusal(400, e.reason(), e);
        }
    }
}

package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.oidc.RejectedException;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.feature.login.realm.Realm;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.logging.Logger;

/** Where a provider says that somebody's session with it is over. */
record BackChannelLogout(Collection<Realm> realms, LinkedSessions sessions) implements Registry.Endpoint {
    static final String PATH = Registry.RESERVED_PATH + "oidc/logout";

    private static final Logger LOG = Logger.getLogger(BackChannelLogout.class.getName());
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
            for (OpenIdProvider provider : realm.providers().values()) {
                if (provider.isNamedIn(token, provider.settings().clientId())) {
                    end(realm, provider, token);
                    Pages.send(exchange.response(), 200, "text/plain", new byte[0]);
                    return;
                }
            }
        }
        throw new Refusal(400, "The logout token is from no provider of this gateway.");
    }

    /** The grants go last, so that a provider which tries again after a fault still finds them. */
    private void end(Realm realm, OpenIdProvider provider, String token) {
        Map<String, String> userByGrant;
        try {
            userByGrant = realm.grants().meantBy(provider, provider.verifyLogout(token));
        } catch (RejectedException e) {
            throw new Refusal(400, e.reason(), e);
        }
        Set.copyOf(userByGrant.values())
                .forEach(user ->
                        sessions.end(realm.owner(user), login -> userByGrant.containsKey(login.text(Login.GRANT))));
        userByGrant.keySet().forEach(realm.grants()::end);
        LOG.info("The provider " + provider.name() + " has ended " + userByGrant.size() + " of its logins.");
    }
}

package io.gatehouse.web.feature.login;

import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.oidc.Authorization;
import io.gatehouse.realm.oidc.Grant;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.oidc.OpenIdStep;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The browser's way to a provider and back, for a login and for a logout. */
record ProviderLogins(Envelopes envelopes) {
    static final String CALLBACK = Registry.RESERVED_PATH + "oidc/callback";
    static final String GRANT_NOTE = "gatehouse.outside.grant";

    private static final Duration STATE_LIFE = Duration.ofDays(30);
    private static final String AFTER_LOGOUT = "afterLogout";
    private static final int LONGEST_PARAMETER = 8192;

    static Authorization begin(LoginContext context, boolean fresh) {
        return Authorization.begin(context.exchange().origin().url() + CALLBACK, context.now(), fresh);
    }

    String loginUrl(Exchange exchange, OpenIdStep step, Authorization authorization, Answers.State state) {
        return step.provider().loginUrl(authorization, seal(exchange.origin(), state.with(Map.of())), step.acr());
    }

    /** Providers take the redirect URI for the return from a logout too, so one address is enough to register. */
    Optional<String> logoutUrl(OpenIdProvider provider, Grant grant, Origin callbackAt, String afterwards) {
        return provider.logoutUrl(
                grant, callbackAt.url() + CALLBACK, seal(callbackAt, Map.of(AFTER_LOGOUT, afterwards)));
    }

    private String seal(Origin origin, Map<String, String> state) {
        return envelopes.seal("state " + origin.host(), state, STATE_LIFE);
    }

    /** It only sends the browser on, to an address that this gateway has sealed for this host. */
    void serveCallback(Exchange exchange) {
        if (!exchange.isGetOrHead()) {
            throw new Refusal(405, "This method is not allowed here.").withHeader("Allow", "GET, HEAD");
        }
        List<Field> query = exchange.parameters().inQuery();
        Map<String, String> state = RequestParameters.valueIn(query, "state")
                .flatMap(text -> envelopes.open("state " + exchange.origin().host(), text))
                .orElseThrow(() -> new Refusal(
                        400, "This login was not started here (state). Please open the application again."));
        Map<String, String> answer = new HashMap<>();
        for (String name : List.of("code", "error", "iss")) {
            RequestParameters.valueIn(query, name)
                    .filter(value -> value.length() <= LONGEST_PARAMETER)
                    .ifPresent(value -> answer.put(name, value));
        }
        exchange.response().setHeader("Referrer-Policy", "no-referrer");
        exchange.redirect(
                302,
                Optional.ofNullable(state.get(AFTER_LOGOUT))
                        .orElseGet(() -> new Answers(envelopes)
                                .address(exchange.origin().host(), Answers.State.in(state), answer)));
    }

    /** The progress with the provider's person on offer. Throws {@link RejectedException}. */
    static Progress redeem(
            LoginContext context, Attempt attempt, Map<String, String> answer, Progress progress, Duration idle) {
        OpenIdProvider provider = Optional.ofNullable(
                        context.realm().providers().get(attempt.provider()))
                .orElseThrow(() ->
                        new Refusal(403, "The provider is no longer in service. Please open the application again."));
        Grants.Current current = context.realm()
                .grants()
                .add(
                        provider,
                        provider.redeem(Authorization.decode(attempt.secrets()), answer),
                        context.login().map(login -> login.text(Login.GRANT)),
                        idle);
        Map<String, String> notes = new HashMap<>(progress.notes());
        notes.put(GRANT_NOTE, current.id());
        return current.identity()
                .offeredIn(
                        new Progress(progress.stage(), progress.user(), notes, progress.outputs()), OpenIdStep.class);
    }
}

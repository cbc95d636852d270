package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.ejb.identity.Trials;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.persistence.grants.OneTimeValues;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.ProviderStep;
import io.gatehouse.realm.saml.SamlProvider;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.core.session.AttributeMap;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The browser's way to a provider and back, for a login and for a logout. */
record ProviderLogins(Envelopes envelopes, OneTimeValues waiting) {
    static final String CALLBACK = Registry.RESERVED_PATH + "oidc/callback";
    static final String GRANT_NOTE = "gatehouse.outside.grant";

    private static final Duration STATE_LIFE = Duration.ofDays(30);
    static final String AFTER_LOGOUT = "afterLogout";
    private static final int LONGEST_PARAMETER = 8192;

    ProviderLogins(Services services) {
        this(
                new Envelopes(services.keys().sessionKey(), services.clock()),
                new OneTimeValues(services.database().pool(), services.keys().sessionKey()));
    }

    /** Answers the request if it ends an administrator's trial. */
    boolean endsTrial(Exchange exchange, String state, String fields) throws IOException {
        boolean taken = new Trials(waiting).takes(state, fields);
        if (taken) {
            Pages.send(
                    exchange.response(),
                    200,
                    Pages.frame(
                            "en",
                            "Tried",
                            "<h1>The provider has answered</h1>\n<p>Close this tab. The console shows what came back.</p>\n"));
        }
        return taken;
    }

    static Authorization begin(LoginContext context, Provider provider, boolean fresh) {
        return Authorization.begin(
                context.exchange().origin().url()
                        + (provider instanceof SamlProvider ? SamlEndpoints.CONSUMER : CALLBACK),
                context.now(),
                fresh);
    }

    /** SAML allows 80 bytes of state, so there it waits in the database. */
    String loginUrl(LoginContext context, ProviderStep step, Authorization authorization, Answers.State state) {
        Provider provider = step.provider();
        return provider.loginUrl(
                authorization,
                provider instanceof SamlProvider
                        ? keep(state.with(Map.of(
                                "realm",
                                context.realm().name(),
                                "provider",
                                provider.name(),
                                "secrets",
                                authorization.encode())))
                        : seal(context.exchange().origin(), state.with(Map.of())),
                step.acr());
    }

    private String keep(Map<String, String> state) {
        return waiting.keep(AttributeMap.encode(state), Attempt.PATIENCE);
    }

    /** Providers take the redirect URI for the return from a logout too, so one address is enough to register. */
    Optional<String> logoutUrl(Provider provider, Grant grant, Origin callbackAt, String afterwards) {
        Map<String, String> state = Map.of(AFTER_LOGOUT, afterwards);
        return provider.logoutUrl(
                grant,
                callbackAt.url() + CALLBACK,
                provider instanceof SamlProvider ? keep(state) : seal(callbackAt, state));
    }

    private String seal(Origin origin, Map<String, String> state) {
        return envelopes.seal("state " + origin.host(), state, STATE_LIFE);
    }

    /** It only sends the browser on, to an address that this gateway has sealed for this host. */
    void serveCallback(Exchange exchange) throws IOException {
        if (!exchange.isGetOrHead()) {
            throw new Refusal(405, "This method is not allowed here.").withHeader("Allow", "GET, HEAD");
        }
        List<Field> query = exchange.parameters().inQuery();
        if (endsTrial(
                exchange,
                RequestParameters.valueIn(query, "state").orElse(""),
                requireNonNullElse(exchange.target().query(), ""))) {
            return;
        }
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
    Progress redeem(
            LoginContext context, Attempt attempt, Map<String, String> answer, Progress progress, Duration idle) {
        Provider provider = Optional.ofNullable(context.realm().providers().get(attempt.provider()))
                .orElseThrow(() ->
                        new Refusal(403, "The provider is no longer in service. Please open the application again."));
        Grants.Current current = context.realm()
                .grants()
                .add(
                        provider,
                        provider instanceof SamlProvider
                                ? SamlEndpoints.grantIn(answer, waiting)
                                : provider.redeem(Authorization.decode(attempt.secrets()), answer),
                        context.login().map(login -> login.text(Login.GRANT)),
                        idle);
        Map<String, String> notes = new HashMap<>(progress.notes());
        notes.put(GRANT_NOTE, current.id());
        return current.identity()
                .offeredIn(
                        new Progress(progress.stage(), progress.user(), notes, progress.outputs()), ProviderStep.class);
    }
}

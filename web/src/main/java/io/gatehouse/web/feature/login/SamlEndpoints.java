package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.grants.OneTimeValues;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.ProviderStep;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.saml.SamlProvider;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.cookie.CookieSpec;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.feature.login.realm.Realm;
import io.gatehouse.web.feature.login.render.Texts;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What SAML providers send browsers to. An answer is a POST from another site, and comes without the session's cookie.
 * So it is checked here, and the browser is sent on to its dialogue, where the attempt in its session must fit.
 */
record SamlEndpoints(Collection<Realm> realms, ProviderLogins logins, LinkedSessions sessions) {
    static final String CONSUMER = Registry.RESERVED_PATH + "saml/acs";
    private static final String METADATA = Registry.RESERVED_PATH + "saml/metadata";
    private static final String LOGOUT = Registry.RESERVED_PATH + "saml/logout";
    private static final String GRANT = "grant";
    private static final String ERROR = "error";
    private static final String STARTED_BY = "startedBy";
    private static final String START_COOKIE = "gatehouse-saml";
    private static final String RELAY_STATE = "RelayState";
    private static final Duration HANDOVER = Duration.ofMinutes(2);

    void publish(Registry registry) {
        registry.reserveCookie(START_COOKIE);
        registry.publishEndpoint(CONSUMER, exchange -> refusing(() -> consume(exchange)));
        registry.publishEndpoint(METADATA, this::describe);
        registry.publishEndpoint(LOGOUT, exchange -> refusing(() -> logOut(exchange)));
    }

    private static void refusing(Next work) throws IOException, ServletException {
        try {
            work.proceed();
        } catch (RejectedException e) {
            throw new Refusal(400, e.reason(), e);
        }
    }

    private Stream<SamlProvider> providers() {
        return realms.stream().flatMap(realm -> realm.providers(SamlProvider.class));
    }

    private void describe(Exchange exchange) throws IOException {
        Optional<String> name = RequestParameters.valueIn(exchange.parameters().inQuery(), "provider");
        String origin = exchange.origin().url();
        Pages.send(
                exchange.response(),
                200,
                "application/samlmetadata+xml",
                providers()
                        .filter(provider -> name.orElse(provider.name()).equals(provider.name()))
                        .findFirst()
                        .orElseThrow(() -> new Refusal(404, "There is no SAML provider of that name."))
                        .ownMetadata(origin + CONSUMER, origin + LOGOUT)
                        .getBytes(UTF_8));
    }

    private static String formOf(Exchange exchange) {
        if (!exchange.method().equals("POST")) {
            throw new Refusal(405, "This method is not allowed here.").withHeader("Allow", "POST");
        }
        return new String(exchange.body().bytes(SamlProvider.MAX_FORM_BYTES), ISO_8859_1);
    }

    private void consume(Exchange exchange) throws IOException {
        String raw = formOf(exchange);
        List<Field> form = UrlEncoded.parse(raw);
        String response = RequestParameters.valueIn(form, SamlProvider.RESPONSE).orElse("");
        String relayState = RequestParameters.valueIn(form, RELAY_STATE).orElse("");
        if (logins.endsTrial(exchange, relayState, raw)) {
            return;
        }
        exchange.response().setHeader("Referrer-Policy", "no-referrer");
        exchange.redirect(
                303,
                waitingFor(relayState)
                        .filter(state -> state.containsKey("secrets"))
                        .map(state -> solicited(new Login(state), response))
                        .orElseGet(() -> unsolicited(exchange, response, relayState)));
    }

    private Optional<Map<String, String>> waitingFor(String relayState) {
        return logins.waiting().take(relayState).map(AttributeMap::decode);
    }

    private String solicited(Login state, String response) {
        Authorization attempt = Authorization.decode(state.text("secrets"));
        SamlProvider provider = realms.stream()
                .filter(realm -> realm.name().equals(state.text("realm")))
                .flatMap(realm -> realm.providers(SamlProvider.class))
                .filter(each -> each.name().equals(state.text("provider")))
                .findFirst()
                .orElseThrow(() ->
                        new Refusal(403, "The provider is no longer in service. Please open the application again."));
        Map<String, String> answer;
        try {
            answer = Map.of(GRANT, keep(provider.redeem(attempt, Map.of(SamlProvider.RESPONSE, response))));
        } catch (RejectedException e) {
            answer = Map.of(ERROR, e.reason());
        }
        Origin began = new Origin(true, attempt.redirectUri().split("/")[2], "", "", false);
        return new Answers(logins.envelopes()).address(began.host(), Answers.State.in(state.values()), answer);
    }

    /** The RelayState may name a page of this site. That page may be public and see its address, so a cookie ties the login to this browser. */
    private String unsolicited(Exchange exchange, String response, String relayState) {
        String origin = exchange.origin().url();
        RejectedException refused = new RejectedException(
                "This login was not started here, or too long ago (RelayState). Please open the application again.");
        for (Realm realm : realms) {
            for (SamlProvider provider : realm.providers(SamlProvider.class)
                    .filter(each -> each.mayHaveSent(response))
                    .toList()) {
                try {
                    String grant = keep(provider.redeemUnsolicited(response, origin + CONSUMER));
                    String secret = Secrets.randomText(24);
                    exchange.reply()
                            .setOwnCookie(new CookieSpec(
                                            START_COOKIE,
                                            "/",
                                            Optional.empty(),
                                            exchange.origin().secure(),
                                            true,
                                            List.of())
                                    .line(secret, Optional.of(HANDOVER), Instant.now()));
                    String wanted =
                            relayState.startsWith(origin + "/") ? relayState.substring(origin.length()) : relayState;
                    String page = wanted.matches("/(?![/\\\\])[!-~&&[^#]]{0,1000}") ? wanted : "/";
                    return new Answers(logins.envelopes())
                            .address(
                                    exchange.origin().host(),
                                    new Answers.State("", page + (page.contains("?") ? "&" : "?") + "login", "", true),
                                    Map.of(
                                            GRANT,
                                            grant,
                                            STARTED_BY,
                                            realm.name() + " " + provider.name(),
                                            START_COOKIE,
                                            secret));
                } catch (RejectedException e) {
                    refused = e;
                }
            }
        }
        throw refused;
    }

    private String keep(Grant grant) {
        return logins.waiting().keep(grant.encode(), HANDOVER);
    }

    /** The provider, if it has started this login by itself and the flow begins with it. */
    static Optional<String> starterOf(Map<String, String> answer, Flow flow, Exchange exchange) {
        return flow.stepsOf(0, ProviderStep.class).stream()
                .filter(step -> !step.needsFreshLogin()
                        && Cookies.values(exchange.headers(), START_COOKIE)
                                .contains(answer.getOrDefault(START_COOKIE, ";")))
                .map(step -> step.provider().name())
                .filter(name -> flow.method().equals(Method.AUTHENTICATE.word())
                        && (flow.realm() + " " + name).equals(answer.get(STARTED_BY)))
                .findFirst();
    }

    /** Throws {@link RejectedException}. */
    static Grant grantIn(Map<String, String> answer, OneTimeValues waiting) {
        return Optional.ofNullable(answer.get(GRANT))
                .flatMap(waiting::take)
                .map(Grant::decode)
                .orElseThrow(() -> new RejectedException(answer.getOrDefault(ERROR, "The answer has been used.")));
    }

    private void logOut(Exchange exchange) throws IOException {
        boolean inQuery = exchange.isGetOrHead();
        String raw = inQuery ? requireNonNullElse(exchange.target().query(), "") : formOf(exchange);
        List<Field> fields = UrlEncoded.parse(raw);
        // The login here has ended before the provider was asked, so its answer changes nothing.
        Optional<String> next =
                RequestParameters.valueIn(fields, SamlProvider.RESPONSE).isPresent()
                        ? RequestParameters.valueIn(fields, RELAY_STATE)
                                .flatMap(this::waitingFor)
                                .map(state -> state.get(ProviderLogins.AFTER_LOGOUT))
                        : endLogins(raw, inQuery, exchange.origin().url() + LOGOUT);
        if (next.isPresent()) {
            exchange.redirect(303, next.get());
        } else {
            Texts texts = Texts.of(exchange);
            Pages.send(
                    exchange.response(),
                    200,
                    Pages.frame(
                            texts.language(),
                            texts.get("title.loggedOut"),
                            "<h1>" + texts.html("title.loggedOut") + "</h1>\n"));
        }
    }

    /** Several realms may use one provider. Each ends its logins if it believes the request itself. */
    private Optional<String> endLogins(String raw, boolean inQuery, String address) {
        List<SamlProvider.LogoutRequest> taken = new ArrayList<>();
        RejectedException refused = new RejectedException("The logout is from no provider of this gateway.");
        for (Realm realm : realms) {
            for (SamlProvider provider : realm.providers(SamlProvider.class).toList()) {
                try {
                    provider.verifyLogout(raw, inQuery, address).ifPresent(request -> {
                        request.logouts().forEach(logout -> sessions.endFor(realm, provider, logout));
                        taken.add(request);
                    });
                } catch (RejectedException e) {
                    refused = e;
                }
            }
        }
        if (taken.isEmpty()) {
            throw refused;
        }
        return taken.get(0).answerUrl();
    }
}

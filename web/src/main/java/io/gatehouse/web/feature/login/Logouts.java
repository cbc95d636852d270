package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.users.SourceUnavailableException;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.feature.login.realm.Assemblers;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;

/** The ways in which a login ends on purpose: ?logout, and a header from the back end. */
final class Logouts {
    /** kill ends the whole session; logout only this login. */
    enum Manner {
        KILL,
        LOGOUT
    }

    private static final Parameter<String> HEADER = Parameter.of(
            "ResponseLogoutHeader", ValueTypes.TOKEN, "A response header by which the back end logs the user out.");
    private static final Parameter<Manner> HEADER_MANNER = Parameter.of(
                    "ResponseLogoutHeaderMethod",
                    ValueTypes.choice(Manner.class),
                    "Whether that ends the whole session, or only this login.")
            .byDefault("kill");
    private static final Parameter<String> INVALID_REDIRECT =
            Parameter.of("InvalidLogoutRedirect", Redirects.TARGET, "Where ?logout leads when nobody is logged in.");
    static final List<Parameter<?>> PARAMETERS = List.of(
            HEADER,
            HEADER_MANNER,
            INVALID_REDIRECT,
            Parameter.noEffect("RenegotiateSSLOnLogout", "Sessions are never tied to a TLS session."));

    private static final Logger LOG = Logger.getLogger(Logouts.class.getName());

    private final Dialogue dialogue;
    private final LoginCookie cookie;
    private final Settings settings;

    Logouts(Dialogue dialogue, LoginCookie cookie) {
        this.dialogue = dialogue;
        this.cookie = cookie;
        this.settings = dialogue.settings;
    }

    void onRequest(LoginContext context) throws IOException, ServletException {
        Exchange exchange = context.exchange();
        dialogue.announceState(exchange, LoginRequest.LOGOUT);
        if (context.login().isPresent() && context.request().isCrossSite()) {
            // Another site must not be able to log people out, so they are asked.
            Dialog question = Dialog.of(
                    "LogoutConfirmDialog",
                    "title.logout",
                    Dialog.Element.of(Dialog.Kind.SUBMIT, "submit", "link.logout"));
            dialogue.show(
                    context, LoginRequest.LOGOUT, question, exchange.target().raw());
            return;
        }
        SavedProgress.clear(context.slot());
        boolean hasReturned = context.request().inQuery(ReturnAddress.RETRY).isPresent();
        Optional<LoginHost> loginHost =
                LoginHost.of(context.realm(), dialogue.envelopes).filter(host -> !host.is(exchange));
        Optional<String> detour;
        if (context.login().isPresent()) {
            detour = endEverywhere(context, Manner.LOGOUT)
                    .filter(any -> !context.request().isFromScript())
                    .flatMap(grant -> atProvider(context, grant, loginHost));
        } else {
            // The login host may have a login that this host has not asked for yet.
            detour = loginHost
                    .map(host -> host.origin(exchange).url() + host.path() + "?" + LoginRequest.LOGOUT)
                    .or(() -> settings.find(INVALID_REDIRECT))
                    .filter(any -> !hasReturned);
            if (detour.isEmpty()) {
                cookie.set(exchange, "logout");
            }
        }
        if (detour.isPresent()) {
            dialogue.redirects.send(exchange, LoginRequest.LOGOUT, detour.get());
        } else {
            saySo(context);
        }
    }

    /** Nothing if the provider has no logout, or is down. */
    private Optional<String> atProvider(LoginContext context, Grant grant, Optional<LoginHost> loginHost) {
        Exchange exchange = context.exchange();
        String query = "?" + LoginRequest.LOGOUT + "&" + ReturnAddress.RETRY + "=1";
        String afterwards = loginHost.isEmpty()
                ? exchange.target().withSlashesMerged().rawPath() + query
                : (loginHost.get().isSharedWith(exchange)
                                ? exchange.origin().url() + exchange.target().rawPath()
                                : loginHost.get().path())
                        + query;
        try {
            return Optional.ofNullable(context.realm()
                            .providers()
                            .get(context.login().orElseThrow().text(Assemblers.PROVIDER)))
                    .flatMap(provider -> dialogue.providers.logoutUrl(
                            provider,
                            grant,
                            loginHost.map(host -> host.origin(exchange)).orElse(exchange.origin()),
                            afterwards));
        } catch (SourceUnavailableException e) {
            LOG.warning(LogText.of("A logout does not go on to the provider. " + e.getMessage()));
            return Optional.empty();
        }
    }

    /** For a login whose token has run out. Other hosts have tokens of their own. */
    void expire(LoginContext context) throws IOException, ServletException {
        end(context, Manner.LOGOUT);
        saySo(context);
    }

    private void saySo(LoginContext context) throws IOException, ServletException {
        RequestTarget target = context.exchange().target();
        String again = target.withQuery(ReturnAddress.withoutMarkers(
                        UrlEncoded.without(target.query(), ReturnAddress.RETRY::equals), List.of(LoginRequest.LOGOUT)))
                .raw();
        dialogue.show(
                context,
                LoginRequest.LOGOUT,
                Dialogue.notice("title.loggedOut", Dialog.Kind.INFO, "info.loggedOut", "link.login", again),
                again);
    }

    void watchResponse(LoginContext context) {
        settings.find(HEADER)
                .ifPresent(header -> context.exchange().reply().always(reply -> {
                    if (reply.headers().has(header)) {
                        reply.headers().remove(header);
                        endEverywhere(context, settings.get(HEADER_MANNER));
                    }
                }));
    }

    /** Also on the hosts that share the login. Returns what a provider had granted for it. */
    private Optional<Grant> endEverywhere(LoginContext context, Manner manner) {
        Login login = context.login().orElseThrow();
        end(context, manner);
        if (context.realm().config().settings().isSet(RealmConfig.LOGIN_HOST)) {
            // Twice: a host that redeems a ticket meanwhile checks afterwards that the login host's session is there.
            for (int round = 0; round < 2; round++) {
                dialogue.linked.end(
                        context.realm().owner(login.principal()),
                        other -> other.text(Login.SESSION_ID).equals(login.text(Login.SESSION_ID)));
            }
        }
        return login.isOutside() ? context.realm().grants().end(login.text(Login.GRANT)) : Optional.empty();
    }

    private void end(LoginContext context, Manner manner) {
        discard(context, manner);
        cookie.set(context.exchange(), "logout");
    }

    /** For a login that is no longer good. */
    void discard(LoginContext context, Manner manner) {
        context.login()
                .ifPresent(login -> context.slot()
                        .remove(login, manner == Manner.KILL || settings.get(DialogueParameters.END_WITH_STATE)));
    }
}

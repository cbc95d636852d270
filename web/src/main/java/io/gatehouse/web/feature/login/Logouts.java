package io.gatehouse.web.feature.login;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.web.core.exchange.Exchange;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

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
        Optional<String> detour =
                settings.find(INVALID_REDIRECT).filter(any -> context.login().isEmpty());
        if (detour.isPresent()) {
            dialogue.redirects.send(exchange, LoginRequest.LOGOUT, detour.get());
        } else {
            logOutAndSaySo(context);
        }
    }

    void logOutAndSaySo(LoginContext context) throws IOException, ServletException {
        end(context, Manner.LOGOUT);
        RequestTarget target = context.exchange().target();
        String again = target.withQuery(ReturnAddress.withoutMarkers(target.query(), List.of(LoginRequest.LOGOUT)))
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
                        end(context, settings.get(HEADER_MANNER));
                    }
                }));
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

package io.gatehouse.web.login;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.RequestTarget;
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

    void onRequest(Visit visit) throws IOException, ServletException {
        Exchange exchange = visit.exchange();
        dialogue.announceState(exchange, LoginRequest.LOGOUT);
        if (visit.login().isPresent() && visit.request().isCrossSite()) {
            // Another site must not be able to log people out, so they are asked.
            Dialog question = Dialog.of(
                    "LogoutConfirmDialog",
                    "title.logout",
                    Dialog.Element.of(Dialog.Kind.SUBMIT, "submit", "link.logout"));
            dialogue.show(
                    visit, LoginRequest.LOGOUT, question, exchange.target().raw());
            return;
        }
        SavedProgress.clear(visit.slot());
        Optional<String> detour =
                settings.find(INVALID_REDIRECT).filter(any -> visit.login().isEmpty());
        if (detour.isPresent()) {
            dialogue.redirects.send(exchange, LoginRequest.LOGOUT, detour.get());
        } else {
            logOutAndSaySo(visit);
        }
    }

    void logOutAndSaySo(Visit visit) throws IOException, ServletException {
        end(visit, Manner.LOGOUT);
        RequestTarget target = visit.exchange().target();
        String again = target.withQuery(ReturnAddress.withoutMarkers(target.query(), List.of(LoginRequest.LOGOUT)))
                .raw();
        dialogue.show(
                visit,
                LoginRequest.LOGOUT,
                Dialogue.notice("title.loggedOut", Dialog.Kind.INFO, "info.loggedOut", "link.login", again),
                again);
    }

    void watchResponse(Visit visit) {
        settings.find(HEADER)
                .ifPresent(header -> visit.exchange().reply().always(reply -> {
                    if (reply.headers().has(header)) {
                        reply.headers().remove(header);
                        end(visit, settings.get(HEADER_MANNER));
                    }
                }));
    }

    private void end(Visit visit, Manner manner) {
        discard(visit, manner);
        cookie.set(visit.exchange(), "logout");
    }

    /** For a login that is no longer good. */
    void discard(Visit visit, Manner manner) {
        visit.login()
                .ifPresent(login -> visit.slot()
                        .remove(login, manner == Manner.KILL || settings.get(DialogueParameters.END_WITH_STATE)));
    }
}

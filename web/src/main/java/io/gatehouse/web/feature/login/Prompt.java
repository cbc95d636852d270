package io.gatehouse.web.feature.login;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.web.feature.login.DialogueParameters.Interception;
import io.gatehouse.web.feature.login.DialogueRequest.Purpose;
import io.gatehouse.web.feature.login.render.LoginRendererServlet;

/** How a flow's question reaches the client. */
enum Prompt {
    /** For the program itself, so nothing is stored and nobody is redirected. */
    CHALLENGE,
    /** A page's script could not show a form, so it gets a 401. */
    REFUSAL,
    /** The dialog is the answer to this request. */
    PAGE,
    /** The application's request is redirected to the dialogue. */
    REDIRECT,
    /** The dialog is kept in the session, and the form's sender is redirected to it. */
    REDIRECT_AFTER_SUBMISSION;

    static Prompt choose(Dialog dialog, Purpose purpose, Interception mode, LoginContext context) {
        if (dialog.status() == 401
                || LoginRendererServlet.isSoap(context.exchange().headers())) {
            return CHALLENGE;
        }
        return switch (purpose) {
            case PAGE -> PAGE;
            case SUBMISSION -> mode == Interception.ALWAYS ? REDIRECT_AFTER_SUBMISSION : PAGE;
            case APPLICATION -> {
                if (dialog.status() != 0) {
                    yield CHALLENGE;
                }
                if (context.request().isFromScript()) {
                    yield REFUSAL;
                }
                yield mode == Interception.NEVER ? PAGE : REDIRECT;
            }
        };
    }
}

package io.gatehouse.web.feature.login;

import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.web.feature.login.Dialogue.Ending;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The answers that one request of a dialogue can get. */
record DialoguePages(Dialogue dialogue, LoginContext context, Flow flow, DialogueRequest request) {
    /** {@code storedId} names the submission that waits for the login. */
    Ending form(Dialog dialog, Progress progress, Optional<String> storedId) throws IOException, ServletException {
        List<Dialog.Element> elements = new ArrayList<>(dialog.elements());
        elements.replaceAll(element -> element.kind() == Dialog.Kind.LINK
                        && element.name().startsWith(Alternatives.PROVIDER)
                        && element.value().isEmpty()
                ? new Dialog.Element(
                        element.kind(),
                        element.name(),
                        element.label(),
                        choiceUrl(element.name().substring(Alternatives.PROVIDER.length()), storedId))
                : element);
        if (storedId.equals(Optional.of(StoredRequests.LOST))) {
            elements.add(0, Dialog.Element.of(Dialog.Kind.ERROR, "lost", "error.notSent"));
        }
        if (request.marker().equals("unlock")
                || (context.login().isEmpty() && progress.user().isPresent())) {
            RequestTarget wanted = request.wanted();
            String logout =
                    PercentCoding.printable(wanted.withQuery(UrlEncoded.with(wanted.query(), LoginRequest.LOGOUT))
                            .raw());
            elements.add(new Dialog.Element(
                    Dialog.Kind.LINK, "cancel", context.login().isEmpty() ? "link.cancel" : "link.logout", logout));
        }
        return show(
                new Dialog(dialog.name(), dialog.label(), elements, dialog.status(), dialog.headers()),
                dialogueUrl(storedId));
    }

    /** A page that goes on to the provider by itself. */
    Ending forward(String provider, Optional<String> storedId) throws IOException {
        Redirects.withFragment(context.exchange(), choiceUrl(provider, storedId));
        return new Ending.Answered();
    }

    private String choiceUrl(String provider, Optional<String> storedId) {
        return dialogueUrl(storedId) + "&" + UrlEncoded.pair(ReturnAddress.PROVIDER, provider)
                + context.request()
                        .inQuery(ReturnAddress.RETRY)
                        .map(any -> "&" + ReturnAddress.RETRY + "=1")
                        .orElse("");
    }

    Ending redirectToForm(Optional<String> storedId) throws IOException {
        return redirect(dialogueUrl(storedId));
    }

    Ending redirect(String location) throws IOException {
        dialogue.redirects.send(context.exchange(), flow.method(), location);
        return new Ending.Answered();
    }

    /** {@code detail} is text that goes into the message. */
    Ending denied(String message, String detail) throws IOException, ServletException {
        String wanted = request.wanted().raw();
        return show(
                Dialog.of(
                                "NoticeDialog",
                                "title.denied",
                                new Dialog.Element(Dialog.Kind.ERROR, "notice", message, detail),
                                new Dialog.Element(
                                        Dialog.Kind.LINK, "next", "link.again", PercentCoding.printable(wanted)))
                        .withStatus(403, Map.of()),
                wanted);
    }

    Ending passwordChanged() throws IOException, ServletException {
        String wanted = request.wanted().raw();
        return show(
                Dialogue.notice("title.changepassword", Dialog.Kind.INFO, "info.changed", "link.login", wanted),
                wanted);
    }

    /** See {@link Dialogue#leave}. */
    Ending leave() throws IOException, ServletException {
        dialogue.leave(context);
        return new Ending.Answered();
    }

    private Ending show(Dialog dialog, String action) throws IOException, ServletException {
        dialogue.show(context, flow.method(), dialog, action);
        return new Ending.Answered();
    }

    String dialogueUrl(Optional<String> storedId) {
        return dialogue.returns.dialogueUrl(context.exchange(), request.wanted(), request.marker(), storedId);
    }
}

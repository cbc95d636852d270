package io.gatehouse.web.login;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.PercentCoding;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.http.RequestTarget;
import io.gatehouse.web.http.parameters.UrlEncoded;
import io.gatehouse.web.login.Dialogue.Ending;
import io.gatehouse.web.login.DialogueParameters.Interception;
import io.gatehouse.web.monitor.Trail;
import io.gatehouse.web.render.LoginRendererServlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One request of a login dialogue: runs the flow as far as it goes, and answers. */
final class Round {
    private static final Logger LOG = Logger.getLogger(Round.class.getName());

    /** What the filter adds to a round. */
    interface Hooks {
        default void passed(Login login) {}

        default void denied() {}

        /** A text to show above the first page. */
        default Optional<String> greeting() {
            return Optional.empty();
        }
    }

    /** Left in the exchange when a form of the dialogue has been turned into the application's request. */
    record FormTaken() {}

    private final Dialogue dialogue;
    private final Visit visit;
    private final Flow flow;
    private final Hooks hooks;
    private final Exchange exchange;
    private final LoginRequest request;
    private final Interception mode;
    private final String marker;
    private final String flowId;
    private final RequestTarget wanted;
    /** The request is a page or a form of the dialogue, and not the application's. */
    private final boolean inDialogue;

    private final boolean submitted;

    Round(Dialogue dialogue, Visit visit, Flow flow, Hooks hooks) {
        this.dialogue = dialogue;
        this.visit = visit;
        this.flow = flow;
        this.hooks = hooks;
        this.exchange = visit.exchange();
        this.request = visit.request();
        this.mode = dialogue.settings.get(DialogueParameters.INTERCEPTION).value(exchange);
        this.marker = flow.method().equals("authenticate") ? "login" : flow.method();
        this.flowId = String.join(
                " ",
                flow.realm(),
                flow.method(),
                flow.level(),
                visit.login().map(login -> login.text(Login.SESSION_ID)).orElse(""),
                shape(flow));
        RequestTarget asked = dialogue.returns.wanted(exchange, request);
        this.wanted = asked.withQuery(ReturnAddress.withoutMarkers(asked.query(), List.of(marker)));
        boolean marked = request.hasMarker() || request.has(marker);
        this.submitted = request.hasCredentials() || (marked && !exchange.isGetOrHead());
        this.inDialogue = marked || submitted;
    }

    /** Progress is a stage's number, which means something else once a reload has changed the stages. */
    private static String shape(Flow flow) {
        return flow.stages().stream()
                .map(stage -> stage.stream()
                        .map(step -> step.logic().getClass().getSimpleName().split("\\$\\$")[0])
                        .collect(Collectors.joining("|")))
                .collect(Collectors.joining(","));
    }

    Ending play() throws IOException, ServletException {
        dialogue.announceState(exchange, marker);
        if (submitted && request.isCrossOrigin()) {
            throw new Refusal(403, "The login form was sent from another site. Please open the page again.");
        }
        // A user name starts the login over, also from a tab that was opened before.
        boolean restarts = visit.login().isEmpty()
                && Stream.concat(request.form().stream(), request.query().stream())
                        .anyMatch(field -> field.name().equals(PasswordStep.USER_FIELD));
        Optional<SavedProgress> found = SavedProgress.load(visit.slot(), flowId, visit.now());
        SavedProgress saved = found.filter(any -> !restarts)
                .orElseGet(() -> new SavedProgress(
                        Progress.start(visit.login().map(Login::user)),
                        visit.now(),
                        visit.realm().generation(),
                        visit.certificate().isPresent(),
                        Optional.empty()));
        if (saved.shown().isPresent() && inDialogue && !submitted) {
            saved.with(saved.progress(), Optional.empty()).save(visit.slot(), flowId);
            return show(saved.shown().get(), saved.progress(), request.inQuery(ReturnAddress.STORED));
        }
        Evidence evidence = dialogue.evidence.read(
                exchange,
                request,
                submitted,
                dialogue.certificates.forSteps(visit.certificate(), flow.method(), saved.hadCertificate()));
        Flow.Result result = advance(saved.progress(), evidence);
        Outcome outcome = result.outcome();
        if (outcome instanceof Outcome.Passed) {
            return marker.equals(LoginRequest.CHANGE_PASSWORD)
                    ? passwordChanged()
                    : pass(result.progress(), saved.generation(), evidence);
        }
        if (outcome instanceof Outcome.Denied denied) {
            return deny(denied.message(), result.progress());
        }
        return ask(
                outcome instanceof Outcome.Ask ask ? ask.dialog() : ((Outcome.Missing) outcome).dialog(),
                saved,
                result.progress(),
                found.isPresent());
    }

    private Flow.Result advance(Progress from, Evidence evidence) {
        try {
            Flow.Result result = flow.advance(from, evidence);
            if (result.outcome() instanceof Outcome.Ask ask
                    && ask.dialog().elements().stream().anyMatch(element -> element.kind() == Dialog.Kind.ERROR)) {
                logFailure(result.progress()
                        .user()
                        .orElse(User.normalise(evidence.inputs().getOrDefault(PasswordStep.USER_FIELD, ""))));
            }
            return result;
        } catch (HashingGate.BusyException e) {
            throw new Refusal(503, "Too many people are logging in. Please try again shortly.")
                    .withHeader("Retry-After", "5");
        }
    }

    /** People type passwords into the name field, so only the audit log gets the name, and keeps it only if it is a user's. */
    private void logFailure(String name) {
        Trail.note(exchange, new Trail.Attempt(false, name, flow.realm(), flow.method()));
        LOG.info(() -> "Request " + exchange.id() + ": " + flow.method() + " failed in the realm " + flow.realm()
                + " from " + exchange.origin().clientAddress() + ".");
    }

    private Ending ask(Dialog dialog, SavedProgress before, Progress progress, boolean wasSaved)
            throws IOException, ServletException {
        // A challenge is for the program itself, so nothing is stored and nobody is redirected.
        boolean challenge = dialog.status() == 401
                || LoginRendererServlet.isSoap(exchange.headers())
                || (!inDialogue && dialog.status() != 0);
        if (!inDialogue && !challenge && request.isFromScript()) {
            throw new Refusal(401, "You are not logged in, or must confirm who you are. Please load the page again.")
                    .withHeader("WWW-Authenticate", "Gatehouse realm=\"" + flow.realm() + "\"")
                    .quietly();
        }
        if (progress.stage() > before.progress().stage()
                && dialogue.settings.get(DialogueParameters.RENEW_ON_CONTINUE)) {
            visit.session().renewIdentification();
        }
        boolean defers = mode == Interception.ALWAYS && submitted && !challenge;
        if (defers || wasSaved || !progress.equals(before.progress())) {
            before.with(progress, Optional.of(dialog).filter(any -> defers)).save(visit.slot(), flowId);
        }
        Optional<String> storedId = inDialogue
                        || challenge
                        || exchange.isGetOrHead()
                        || exchange.method().equals("OPTIONS")
                ? request.inQuery(ReturnAddress.STORED)
                : Optional.of(dialogue.storedRequests.store(exchange, request, visit.slot()));
        if (defers || (!inDialogue && !challenge && mode != Interception.NEVER)) {
            dialogue.redirects.send(
                    exchange, flow.method(), dialogue.returns.dialogueUrl(exchange, wanted, marker, storedId));
            return new Ending.Answered();
        }
        return show(
                submitted
                        ? dialog
                        : hooks.greeting()
                                .map(text -> dialog.preceded(Dialog.Element.of(Dialog.Kind.INFO, "greeting", text)))
                                .orElse(dialog),
                progress,
                storedId);
    }

    private Ending show(Dialog dialog, Progress progress, Optional<String> storedId)
            throws IOException, ServletException {
        List<Dialog.Element> elements = new ArrayList<>(dialog.elements());
        if (storedId.equals(Optional.of(StoredRequests.LOST))) {
            elements.add(0, Dialog.Element.of(Dialog.Kind.ERROR, "lost", "error.notSent"));
        }
        if (marker.equals("unlock")
                || (visit.login().isEmpty() && progress.user().isPresent())) {
            String logout =
                    PercentCoding.printable(wanted.withQuery(UrlEncoded.with(wanted.query(), LoginRequest.LOGOUT))
                            .raw());
            elements.add(new Dialog.Element(
                    Dialog.Kind.LINK, "cancel", visit.login().isEmpty() ? "link.cancel" : "link.logout", logout));
        }
        dialogue.show(
                visit,
                flow.method(),
                new Dialog(dialog.name(), dialog.label(), elements, dialog.status(), dialog.headers()),
                dialogue.returns.dialogueUrl(exchange, wanted, marker, storedId));
        return new Ending.Answered();
    }

    private Ending deny(String message, Progress progress) throws IOException, ServletException {
        logFailure(progress.user().orElse(""));
        SavedProgress.clear(visit.slot());
        hooks.denied();
        Dialog dialog = Dialogue.notice("title.denied", Dialog.Kind.ERROR, message, "link.again", wanted.raw())
                .withStatus(403, Map.of());
        dialogue.show(visit, flow.method(), dialog, wanted.raw());
        return new Ending.Answered();
    }

    /** Whoever knew the old password may hold a session, so all of the user's end. */
    private Ending passwordChanged() throws IOException, ServletException {
        visit.session().endAllOf(visit.realm().owner(visit.login().orElseThrow().user()));
        dialogue.show(
                visit,
                flow.method(),
                Dialogue.notice("title.changepassword", Dialog.Kind.INFO, "info.changed", "link.login", wanted.raw()),
                wanted.raw());
        return new Ending.Answered();
    }

    private Ending pass(Progress progress, long generation, Evidence evidence) throws IOException, ServletException {
        Optional<Login> issued = dialogue.establisher.issue(
                visit, flow, progress, generation, dialogue.evidence.requestValues(evidence, request));
        if (issued.isEmpty()) {
            return deny("error.noUser", progress);
        }
        Login login = issued.get();
        Optional<String> storedId = request.inQuery(ReturnAddress.STORED);
        Optional<StoredRequest> stored =
                dialogue.storedRequests.takeOnly(storedId, visit.slot(), StoredRequest.address(exchange, wanted));
        boolean saved = dialogue.establisher.store(visit, flow, login);
        if (!saved && (inDialogue || visit.login().isPresent())) {
            dialogue.leave(visit);
            return new Ending.Answered();
        }
        hooks.passed(login);
        Admission admission = new Admission(
                visit.issuer(), visit.slot(), login, new Admission.Terms(false, false, name -> true, true));
        if (dialogue.redirects.transfer(
                exchange, flow.method(), progress.outputs(), name -> admission.fact(name, exchange))) {
            return new Ending.Answered();
        }
        return inDialogue ? goOn(login, storedId, stored) : new Ending.Admitted(login);
    }

    /** After the last form: to the application, with the submission that waited, or to where the operator says. */
    private Ending goOn(Login login, Optional<String> storedId, Optional<StoredRequest> stored)
            throws IOException, ServletException {
        Settings settings = dialogue.settings;
        boolean fixedEntry = stored.isEmpty()
                && visit.login().isEmpty()
                && !(settings.isSet(StoredRequests.ENABLED) && settings.get(StoredRequests.ENABLED));
        Optional<String> detour = settings.find(StoredRequests.FALLBACK)
                .filter(any -> storedId.isPresent() && stored.isEmpty())
                .or(() -> settings.find(DialogueParameters.INITIAL_URI).filter(any -> fixedEntry));
        if (detour.isEmpty()
                && stored.isEmpty()
                && storedId.filter(id -> !id.equals(StoredRequests.LOST)).isPresent()) {
            dialogue.leave(visit);
        } else if (detour.isEmpty()
                && mode == Interception.NEVER
                && wanted.rawPath().equals(exchange.target().rawPath())) {
            exchange.put(FormTaken.class, new FormTaken());
            exchange.setTarget(wanted);
            stored.orElse(new StoredRequest("GET", "", List.of(), "", 0)).replayIn(exchange);
            return new Ending.Admitted(login);
        } else {
            stored.ifPresent(waiting -> dialogue.storedRequests.prepareReplay(waiting, visit.slot()));
            dialogue.redirects.send(exchange, flow.method(), detour.orElse(wanted.raw()));
        }
        return new Ending.Answered();
    }
}

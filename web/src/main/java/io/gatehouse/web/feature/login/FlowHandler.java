package io.gatehouse.web.feature.login;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.Refusal;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.RequestLog;
import io.gatehouse.web.feature.login.Dialogue.Ending;
import io.gatehouse.web.feature.login.DialogueParameters.Interception;
import io.gatehouse.web.feature.login.DialogueRequest.Purpose;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One request of a login dialogue: runs the flow as far as it goes, and answers. */
final class FlowHandler {
    private static final Logger LOG = Logger.getLogger(FlowHandler.class.getName());

    /** What the filter adds to the dialogue. */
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
    private final LoginContext context;
    private final Flow flow;
    private final Hooks hooks;
    private final Exchange exchange;
    private final LoginRequest request;
    private final Interception mode;

    private final String flowId;
    private final DialogueRequest asked;
    private final DialoguePages pages;

    FlowHandler(Dialogue dialogue, LoginContext context, Flow flow, Hooks hooks) {
        this.dialogue = dialogue;
        this.context = context;
        this.flow = flow;
        this.hooks = hooks;
        this.exchange = context.exchange();
        this.request = context.request();
        this.mode = dialogue.settings.get(DialogueParameters.INTERCEPTION).value(exchange);

        this.flowId = String.join(
                " ",
                flow.realm(),
                flow.method(),
                flow.level(),
                context.login().map(login -> login.text(Login.SESSION_ID)).orElse(""),
                shape(flow));
        this.asked = DialogueRequest.of(context, flow, dialogue.returns);
        this.pages = new DialoguePages(dialogue, context, flow, asked);
    }

    /** Progress is a stage's number, which means something else once a reload has changed the stages. */
    private static String shape(Flow flow) {
        return flow.stages().stream()
                .map(stage -> stage.stream()
                        .map(step -> step.logic().getClass().getSimpleName().split("\\$\\$")[0])
                        .collect(Collectors.joining("|")))
                .collect(Collectors.joining(","));
    }

    Ending run() throws IOException, ServletException {
        dialogue.announceState(exchange, asked.marker());
        if (asked.is(Purpose.SUBMISSION) && request.isCrossOrigin()) {
            throw new Refusal(403, "The login form was sent from another site. Please open the page again.");
        }
        Optional<SavedProgress> found = SavedProgress.load(context.slot(), flowId, context.now());
        SavedProgress saved = found.filter(any -> !startsOver()).orElseGet(this::start);
        if (saved.shown().isPresent() && asked.is(Purpose.PAGE)) {
            saved.with(saved.progress(), Optional.empty()).save(context.slot(), flowId);
            return pages.form(saved.shown().get(), saved.progress(), request.inQuery(ReturnAddress.STORED));
        }
        Evidence evidence = dialogue.evidence.read(
                exchange,
                request,
                asked.is(Purpose.SUBMISSION),
                dialogue.certificates.forSteps(context.certificate(), flow.method(), saved.hadCertificate()));
        Flow.Result result = advance(saved.progress(), evidence);
        Outcome outcome = result.outcome();
        if (outcome instanceof Outcome.Passed) {
            return asked.marker().equals(LoginRequest.CHANGE_PASSWORD)
                    ? passwordChanged()
                    : pass(result.progress(), saved.generation(), evidence);
        }
        if (outcome instanceof Outcome.Denied denied) {
            return deny(denied.message(), result.progress());
        }
        Dialog dialog = outcome instanceof Outcome.Ask ask ? ask.dialog() : ((Outcome.Missing) outcome).dialog();
        Prompt prompt = Prompt.choose(dialog, asked.purpose(), mode, context);
        if (prompt == Prompt.REDIRECT_AFTER_SUBMISSION) {
            save(saved, result.progress(), Optional.of(dialog));
        } else if (prompt != Prompt.REFUSAL
                && (found.isPresent() || !result.progress().equals(saved.progress()))) {
            save(saved, result.progress(), Optional.empty());
        }
        return ask(prompt, dialog, result.progress());
    }

    /** A user name starts the login over, also from a tab that was opened before. */
    private boolean startsOver() {
        return context.login().isEmpty()
                && Stream.concat(request.form().stream(), request.query().stream())
                        .anyMatch(field -> field.name().equals(PasswordStep.USER_FIELD));
    }

    private SavedProgress start() {
        return new SavedProgress(
                Progress.start(context.login().map(Login::user)),
                context.now(),
                context.realm().generation(),
                context.certificate().isPresent(),
                Optional.empty());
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
        RequestLog.note(exchange, new RequestLog.Attempt(false, name, flow.realm(), flow.method()));
        LOG.info(() -> "Request " + exchange.id() + ": " + flow.method() + " failed in the realm " + flow.realm()
                + " from " + exchange.origin().clientAddress() + ".");
    }

    private void save(SavedProgress before, Progress progress, Optional<Dialog> toShow) {
        if (progress.stage() > before.progress().stage()
                && dialogue.settings.get(DialogueParameters.RENEW_ON_CONTINUE)) {
            context.session().renewIdentification();
        }
        before.with(progress, toShow).save(context.slot(), flowId);
    }

    private Ending ask(Prompt prompt, Dialog dialog, Progress progress) throws IOException, ServletException {
        return switch (prompt) {
            case REFUSAL ->
                throw new Refusal(
                                401, "You are not logged in, or must confirm who you are. Please load the page again.")
                        .withHeader("WWW-Authenticate", "Gatehouse realm=\"" + flow.realm() + "\"")
                        .quietly();
            case CHALLENGE -> pages.form(greeted(dialog), progress, request.inQuery(ReturnAddress.STORED));
            case PAGE -> pages.form(greeted(dialog), progress, keepSubmission());
            case REDIRECT, REDIRECT_AFTER_SUBMISSION -> pages.redirectToForm(keepSubmission());
        };
    }

    /** The id of the application's submission that waits for this login: this request's, or an earlier one's. */
    private Optional<String> keepSubmission() {
        return asked.is(Purpose.APPLICATION)
                        && !exchange.isGetOrHead()
                        && !exchange.method().equals("OPTIONS")
                ? Optional.of(dialogue.storedRequests.store(exchange, request, context.slot()))
                : request.inQuery(ReturnAddress.STORED);
    }

    private Dialog greeted(Dialog dialog) {
        return hooks.greeting()
                .filter(any -> !asked.is(Purpose.SUBMISSION))
                .map(text -> dialog.preceded(Dialog.Element.of(Dialog.Kind.INFO, "greeting", text)))
                .orElse(dialog);
    }

    private Ending deny(String message, Progress progress) throws IOException, ServletException {
        logFailure(progress.user().orElse(""));
        SavedProgress.clear(context.slot());
        hooks.denied();
        return pages.denied(message);
    }

    /** Whoever knew the old password may hold a session, so all of the user's end. */
    private Ending passwordChanged() throws IOException, ServletException {
        context.session()
                .endAllOf(context.realm().owner(context.login().orElseThrow().user()));
        return pages.passwordChanged();
    }

    private Ending pass(Progress progress, long generation, Evidence evidence) throws IOException, ServletException {
        Optional<Login> issued = dialogue.completer.issue(
                context, flow, progress, generation, dialogue.evidence.requestValues(evidence, request));
        if (issued.isEmpty()) {
            return deny("error.noUser", progress);
        }
        Login login = issued.get();
        Optional<String> storedId = request.inQuery(ReturnAddress.STORED);
        Optional<StoredRequest> stored = dialogue.storedRequests.takeOnly(
                storedId, context.slot(), StoredRequest.address(exchange, asked.wanted()));
        boolean saved = dialogue.completer.store(context, flow, login);
        if (!saved && (!asked.is(Purpose.APPLICATION) || context.login().isPresent())) {
            return pages.leave();
        }
        hooks.passed(login);
        Authentication authentication = new Authentication(
                context.issuer(), context.slot(), login, new Authentication.Terms(false, false, name -> true, true));
        if (dialogue.redirects.transfer(
                exchange, flow.method(), progress.outputs(), name -> authentication.fact(name, exchange))) {
            return new Ending.Answered();
        }
        return asked.is(Purpose.APPLICATION) ? new Ending.Admitted(login) : goOn(login, storedId, stored);
    }

    /** After the last form: to the application, with the submission that waited, or to where the operator says. */
    private Ending goOn(Login login, Optional<String> storedId, Optional<StoredRequest> stored)
            throws IOException, ServletException {
        Settings settings = dialogue.settings;
        boolean fixedEntry = stored.isEmpty()
                && context.login().isEmpty()
                && !(settings.isSet(StoredRequests.ENABLED) && settings.get(StoredRequests.ENABLED));
        Optional<String> detour = settings.find(StoredRequests.FALLBACK)
                .filter(any -> storedId.isPresent() && stored.isEmpty())
                .or(() -> settings.find(DialogueParameters.INITIAL_URI).filter(any -> fixedEntry));
        if (detour.isEmpty()
                && stored.isEmpty()
                && storedId.filter(id -> !id.equals(StoredRequests.LOST)).isPresent()) {
            return pages.leave();
        }
        if (detour.isEmpty()
                && mode == Interception.NEVER
                && asked.wanted().rawPath().equals(exchange.target().rawPath())) {
            exchange.put(FormTaken.class, new FormTaken());
            exchange.setTarget(asked.wanted());
            stored.orElse(new StoredRequest("GET", "", List.of(), "", 0)).replayIn(exchange);
            return new Ending.Admitted(login);
        }
        stored.ifPresent(waiting -> dialogue.storedRequests.prepareReplay(waiting, context.slot()));
        return pages.redirect(detour.orElse(asked.wanted().raw()));
    }
}

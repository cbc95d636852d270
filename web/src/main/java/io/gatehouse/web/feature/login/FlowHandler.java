package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.http.Refusal;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.flow.SecondFactorStep;
import io.gatehouse.realm.oidc.BearerStep;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.provider.ProviderStep;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.feature.login.Dialogue.Ending;
import io.gatehouse.web.feature.login.DialogueParameters.Interception;
import io.gatehouse.web.feature.login.DialogueRequest.Purpose;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One request of a login dialogue: runs the flow as far as it goes, and answers. */
final class FlowHandler {
    private static final Logger LOG = Logger.getLogger(FlowHandler.class.getName());
    private static final String LAST_RETRY = "2";

    /** What the filter adds to the dialogue. */
    interface Hooks {
        default void passed(Login login) {}

        default void denied() {}

        /** Whether a login that is held elsewhere is not enough. */
        default boolean needsFreshProof() {
            return false;
        }

        /** Where the browser goes when the flow has passed, in place of the page that it wanted. */
        default Optional<String> destination(Login login) {
            return Optional.empty();
        }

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
    private final Departures departures;
    private final FlowEnd end;

    private FlowHandler(Dialogue dialogue, LoginContext context, Flow flow, Hooks hooks) {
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
        this.end = new FlowEnd(pages, hooks);
        this.departures = new Departures(
                dialogue, context, flow, asked, flow.method().equals(Method.UNLOCK.word()) || hooks.needsFreshProof());
    }

    static Ending handle(Dialogue dialogue, LoginContext context, Flow flow, Hooks hooks)
            throws IOException, ServletException {
        FlowHandler handler = new FlowHandler(dialogue, context, flow, hooks);
        Optional<String> sealed =
                context.request().inQuery(ReturnAddress.ANSWER).filter(any -> handler.asked.is(Purpose.PAGE));
        if (sealed.isEmpty()) {
            return handler.run();
        }
        Exchange exchange = context.exchange();
        Map<String, String> answer = new Answers(dialogue.envelopes).open(sealed.get(), exchange);
        Answers.State state = Answers.State.in(answer);
        Optional<Attempt> attempt = Attempt.take(context.slot(), state.attempt(), context.now())
                .filter(found -> found.flowId().equals(handler.flowId))
                .or(() -> SamlEndpoints.starterOf(answer, flow, exchange)
                        .filter(any -> !hooks.needsFreshProof())
                        .map(provider -> new Attempt(handler.flowId, 0, "", provider, "", context.now())));
        if (attempt.isEmpty()) {
            return handler.retry(state);
        }
        return attempt.get().provider().isEmpty()
                ? handler.takeTicket(answer)
                : handler.takeAnswer(attempt.get(), answer);
    }

    /** Tabs that start at the same moment replace each other's cookie, so there is a second chance. The answer leaves the address in any case. */
    private Ending retry(Answers.State state) throws IOException {
        boolean hopeless = state.retry() || !exchange.headers().has("Cookie");
        return pages.redirect(pages.dialogueUrl(request.inQuery(ReturnAddress.STORED)) + "&" + ReturnAddress.RETRY + "="
                + (hopeless ? LAST_RETRY : "1"));
    }

    private Ending takeAnswer(Attempt attempt, Map<String, String> answer) throws IOException, ServletException {
        Optional<SavedProgress> found = SavedProgress.load(context.slot(), flowId, context.now());
        SavedProgress saved = found.filter(any -> attempt.stage() > 0).orElseGet(this::start);
        if (saved.progress().stage() != attempt.stage()) {
            return retry(Answers.State.in(answer));
        }
        Progress offered;
        try {
            offered = dialogue.providers.redeem(
                    context, attempt, answer, saved.progress(), dialogue.completer.idleTime(context));
        } catch (RejectedException e) {
            LOG.info(() -> LogText.of("Request " + exchange.id() + ": the answer of the provider " + attempt.provider()
                    + " is refused. " + e.reason()));
            return end.deny("error.provider", e.reason(), saved.progress());
        }
        return proceed(saved, offered, true);
    }

    private Ending takeTicket(Map<String, String> ticket) throws IOException, ServletException {
        Optional<Login> original = LoginHost.loginFor(ticket, dialogue.linked)
                .filter(login -> login.text(Login.REALM).equals(flow.realm()));
        if (original.isEmpty()) {
            return retry(Answers.State.in(ticket));
        }
        if (context.login()
                .filter(held -> !held.principal().equals(original.get().principal()))
                .isPresent()) {
            return end.deny("error.otherUser", "", start().progress());
        }
        if (!context.realm().roles().reaches(original.get().level(), flow.level())) {
            return end.deny("error.weakLogin", "", start().progress());
        }
        Ending ending =
                end.finish(dialogue.completer.copy(context, original.get(), LoginHost.sessionIn(ticket)), Map.of());
        // A logout in the meantime could not have found this session.
        if (LoginHost.loginFor(ticket, dialogue.linked).isEmpty()) {
            context.session().end();
        }
        return ending;
    }

    /** Progress is a stage's number, which means something else once a reload has changed the stages. */
    private static String shape(Flow flow) {
        return flow.stages().stream()
                .map(stage -> stage.stream()
                        .map(step -> (step.logic() instanceof SecondFactorStep factor ? factor.step() : step.logic())
                                .getClass()
                                .getSimpleName()
                                .split("\\$\\$")[0])
                        .collect(Collectors.joining("|")))
                .collect(Collectors.joining(","));
    }

    private Ending run() throws IOException, ServletException {
        dialogue.announceState(exchange, asked.marker());
        if (asked.is(Purpose.SUBMISSION) && request.isCrossOrigin()) {
            throw new Refusal(403, "The login form was sent from another site. Please open the page again.");
        }
        if (asked.is(Purpose.PAGE) && request.inQuery(ReturnAddress.RETRY).equals(Optional.of(LAST_RETRY))) {
            return pages.denied("error.noAttempt", "");
        }
        Optional<SavedProgress> found = SavedProgress.load(context.slot(), flowId, context.now());
        SavedProgress saved = found.filter(any -> !startsOver()).orElseGet(this::start);
        if (saved.shown().isPresent() && asked.is(Purpose.PAGE)) {
            saved.with(saved.progress(), Optional.empty()).save(context.slot(), flowId);
            return pages.form(saved.shown().get(), saved.progress(), request.inQuery(ReturnAddress.STORED));
        }
        return proceed(saved, saved.progress(), found.isPresent());
    }

    private Ending proceed(SavedProgress saved, Progress from, boolean wasSaved) throws IOException, ServletException {
        Evidence evidence = dialogue.evidence.read(
                exchange,
                departures.loginHost().map(host -> host.origin(exchange)).orElse(exchange.origin()),
                request,
                asked.is(Purpose.SUBMISSION) && departures.loginHost().isEmpty(),
                dialogue.certificates.forSteps(context.certificate(), flow.method(), saved.hadCertificate()));
        Flow.Result result = advance(from, evidence);
        Outcome outcome = result.outcome();
        if (outcome instanceof Outcome.Passed) {
            return asked.marker().equals(LoginRequest.CHANGE_PASSWORD)
                    ? end.passwordChanged()
                    : end.pass(result.progress(), saved.generation(), evidence);
        }
        if (outcome instanceof Outcome.Denied denied) {
            return end.deny(denied.message(), "", result.progress());
        }
        Dialog dialog = Verdicts.dialogOf(outcome);
        Prompt prompt = Prompt.choose(dialog, asked.purpose(), mode, context);
        Optional<LoginHost> loginHost =
                departures.loginHost().filter(any -> prompt != Prompt.REFUSAL && prompt != Prompt.CHALLENGE);
        if (loginHost.isPresent()) {
            return pages.redirect(departures.toLoginHost(loginHost.get(), flowId, pages.dialogueUrl(keepSubmission())));
        }
        if (prompt == Prompt.REDIRECT_AFTER_SUBMISSION) {
            save(saved, result.progress(), Optional.of(dialog));
        } else if (prompt != Prompt.REFUSAL && (wasSaved || !result.progress().equals(saved.progress()))) {
            save(saved, result.progress(), Optional.empty());
        }
        Optional<ProviderStep> provider = prompt == Prompt.REFUSAL || prompt == Prompt.CHALLENGE
                ? Optional.empty()
                : departures.providerIn(dialog, result.progress().stage());
        return provider.isPresent()
                ? leaveFor(provider.get(), result.progress().stage())
                : ask(prompt, dialog, result.progress());
    }

    private Ending leaveFor(ProviderStep step, int stage) throws IOException {
        return departures.needsScriptForFragment()
                ? pages.forward(step.provider().name(), keepSubmission())
                : pages.redirect(departures.toProvider(step, stage, flowId, pages.dialogueUrl(keepSubmission())));
    }

    /** A user name starts the login over, also from a tab that was opened before. */
    private boolean startsOver() {
        return context.login().isEmpty()
                && Stream.concat(request.form().stream(), request.query().stream())
                        .anyMatch(field -> field.name().equals(PasswordStep.USER_FIELD));
    }

    private SavedProgress start() {
        return new SavedProgress(
                context.login().map(Login::progress).orElseGet(() -> Progress.start(Optional.empty())),
                context.now(),
                context.realm().generation(),
                context.certificate().isPresent(),
                Optional.empty());
    }

    private Flow.Result advance(Progress from, Evidence evidence) {
        try {
            Flow.Result result = flow.advance(from, evidence);
            Verdicts.errorOf(result.outcome())
                    .filter(any -> !(result.outcome() instanceof Outcome.Denied))
                    .ifPresent(error -> end.logFailure(
                            FlowEnd.nameIn(result.progress())
                                    .orElse(User.normalise(
                                            evidence.inputs().getOrDefault(PasswordStep.USER_FIELD, ""))),
                            Verdicts.inWords(error)));
            return result;
        } catch (HashingGate.BusyException e) {
            throw new Refusal(503, "Too many people are logging in. Please try again shortly.")
                    .withHeader("Retry-After", "5");
        }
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
                        .withHeader(
                                "WWW-Authenticate",
                                flow.stepsOf(0, BearerStep.class).isEmpty()
                                        ? "Gatehouse realm=\"" + flow.realm() + "\""
                                        : BearerStep.challenge(flow.realm()))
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
}

package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.FlowConfig.Step;
import io.gatehouse.config.auth.FlowConfig.StepType;
import io.gatehouse.ejb.identity.SecondFactors;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.flow.SecondFactorStep;
import io.gatehouse.realm.flow.Unenrolled;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.provider.ProviderStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.totp.TotpStep;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.feature.login.realm.Assemblers;
import io.gatehouse.web.feature.login.realm.Realm;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One change to a person's second factors. The login filter has them prove themselves anew, and gives a ticket for this
 * one change to the request that ends the proof. The session never says that a proof is fresh, since an application on
 * the same origin could use that too.
 *
 * @param passkey the id of the one to remove, else empty
 */
record AccountChange(Kind kind, String passkey) {
    /** The query parameter by which the account page sends a browser to the login filter. */
    static final String FIELD = "isiwebaccount";

    /** Its value if only a login is needed. */
    static final String NONE = "open";

    static final String TICKET = "ticket";
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final String CONFIRMED = "confirmed";

    enum Kind {
        ADD_TOTP,
        REMOVE_TOTP,
        NEW_CODES,
        ADD_PASSKEY,
        REMOVE_PASSKEY;

        boolean isOpenTo(Realm realm, String user) {
            SecondFactors factors = realm.factors();
            int passkeys = factors.passkeys().of(user).size();
            boolean authenticator = factors.hasAuthenticator(user);
            Predicate<StepType> mayAdd = type -> realm.steps(type).findAny().isPresent()
                    && !factors.orphans().test(user)
                    && (authenticator || passkeys > 0 || mayBeFirst(realm, type));
            // Nobody removes what they could not replace, or log in without.
            return switch (this) {
                case ADD_TOTP -> !authenticator && mayAdd.test(StepType.TOTP);
                case ADD_PASSKEY -> passkeys < Passkeys.MOST_PER_USER && mayAdd.test(StepType.PASSKEY);
                case NEW_CODES -> authenticator;
                case REMOVE_TOTP -> authenticator && (passkeys > 0 || mayBeFirst(realm, StepType.TOTP));
                case REMOVE_PASSKEY ->
                    passkeys > 1
                            || ((authenticator || mayBeFirst(realm, StepType.PASSKEY)) && !realm.needsPasskeyToLogIn());
            };
        }

        /** Where the realm denies people without a second factor, they cannot get their first one here either. */
        private static boolean mayBeFirst(Realm realm, StepType type) {
            List<Step> steps = realm.config().flows().stream()
                    .flatMap(flow -> flow.stages().stream()
                            .flatMap(stage -> stage.stream()
                                    .filter(step -> step.type() != StepType.PASSKEY || !flow.beginsProofWith(stage))))
                    .toList();
            return steps.stream()
                            .noneMatch(step ->
                                    step.settings().text(Step.UNENROLLED).equalsIgnoreCase("deny"))
                    || steps.stream()
                            .anyMatch(step -> step.type() == type
                                    && step.settings().text(Step.UNENROLLED).equalsIgnoreCase("enrol"));
        }
    }

    private static Optional<AccountChange> parse(String text) {
        String[] parts = text.split("\\.", 2);
        return Stream.of(Kind.values())
                .filter(kind -> kind.name().equals(parts[0]))
                .findFirst()
                .map(kind -> new AccountChange(kind, parts.length == 2 ? parts[1] : ""));
    }

    @Override
    public String toString() {
        return kind + (passkey.isEmpty() ? "" : "." + passkey);
    }

    /** At the login filter. */
    static void prove(String asked, Dialogue dialogue, LoginContext context) throws IOException, ServletException {
        Exchange exchange = context.exchange();
        String page = AccountPage.addressFor(context.realm());
        Optional<AccountChange> change = parse(asked)
                .filter(any -> LoginHost.of(context.realm(), dialogue.envelopes)
                        .filter(host -> !host.is(exchange))
                        .isEmpty());
        if (change.isEmpty()) {
            exchange.redirect(303, page + "&back=1");
            return;
        }
        AccountHtml.requireOwnWindow(exchange);
        dialogue.hold(context, proofFor(context.realm(), context.login().orElseThrow()), new FlowHandler.Hooks() {
            @Override
            public boolean needsFreshProof() {
                return true;
            }

            @Override
            public Optional<String> destination(Login login) {
                return Optional.of(page + "&" + TICKET + "="
                        + dialogue.envelopes.seal(
                                purposeFor(login), Map.of("change", asked, "id", Secrets.randomText(16)), PATIENCE));
            }
        });
    }

    /** The login over again, the strongest step-up that the person can make, and whichever second factor they own. */
    private static Flow proofFor(Realm realm, Login login) {
        Flow first = realm.flow(Method.AUTHENTICATE).orElseThrow();
        Optional<Flow> stepUp = realm.flows(Method.STEPUP)
                .filter(flow -> flow.stages().stream()
                        .allMatch(stage -> stage.stream()
                                .anyMatch(step -> isWithinReach(
                                        step.logic(), login, flow.level().equals(login.level())))))
                .reduce((weaker, stronger) -> stronger);
        return new Flow(
                realm.name(),
                Method.STEPUP.word(),
                first.level(),
                Stream.concat(
                                Stream.concat(Stream.of(first), stepUp.stream())
                                        .flatMap(flow -> flow.stages().stream())
                                        .distinct()
                                        .map(AccountChange::unlessShown),
                                Stream.of(realm.factors().whicheverIsOwned(Unenrolled.SKIP)))
                        .toList());
    }

    /** Of a certificate, or a step of the operator's own, only having passed it tells. */
    private static boolean isWithinReach(LoginStep step, Login login, boolean hasPassed) {
        if (step instanceof SecondFactorStep factor) {
            return factor.owns().test(login.principal());
        }
        return step instanceof ProviderStep outside
                ? outside.provider().name().equals(login.text(Assemblers.PROVIDER))
                : hasPassed || (step instanceof PasswordStep && !login.isOutside());
    }

    /** No kind of second factor is asked for twice. */
    private static List<Flow.Step> unlessShown(List<Flow.Step> stage) {
        LoginStep shown = Alternatives.passedIf(context -> stage.stream()
                .anyMatch(step -> step.logic() instanceof SecondFactorStep factor && factor.isShownIn(context)));
        return Stream.concat(Stream.of(new Flow.Step(shown, Map.of())), stage.stream())
                .toList();
    }

    private static String purposeFor(Login login) {
        return "account " + login.text(Login.SESSION_ID);
    }

    /** On the account page. What a step must remember travels in the form's ticket. */
    static void carryOut(AccountPage page, AccountHtml html) throws IOException {
        Envelopes envelopes = page.filter().dialogue.envelopes;
        Login ticket = new Login(page.context()
                .request()
                .inQuery(TICKET)
                .flatMap(text -> envelopes.open(purposeFor(page.login()), text))
                .orElseThrow(AccountChange::spent));
        AccountChange change = parse(ticket.text("change")).orElseThrow();
        // Each page of a change has its own ticket, so none can be used again from the history.
        if (!page.filter()
                .dialogue
                .providers
                .waiting()
                .isFirstUse(ticket.text("id"), Instant.now().plus(PATIENCE))) {
            throw spent();
        }
        if (!ticket.values().containsKey("notes")
                && !change.kind.isOpenTo(page.realm(), page.login().principal())) {
            html.exchange().redirect(303, AccountPage.addressFor(page.realm()));
            return;
        }
        Progress start = page.login().progress();
        Flow.Result result = new Flow(
                        page.realm().name(),
                        "account",
                        "",
                        List.of(List.of(new Flow.Step(change.step(page), Map.of()))))
                .advance(
                        ticket.text("notes").isEmpty()
                                ? start
                                : new Progress(0, start.user(), AttributeMap.decode(ticket.text("notes")), Map.of()),
                        html.evidence());
        if (result.outcome() instanceof Outcome.Passed) {
            html.exchange().redirect(303, AccountPage.addressFor(page.realm()));
            return;
        }
        Dialog dialog = AccountHtml.dialogOf(result.outcome());
        Login next = ticket.with("id", Secrets.randomText(16))
                .with("notes", AttributeMap.encode(result.progress().notes()));
        html.ask(
                dialog,
                AccountPage.addressFor(page.realm()) + "&" + TICKET + "="
                        + envelopes.seal(purposeFor(page.login()), next.values(), PATIENCE));
    }

    private static Refusal spent() {
        return new Refusal(403, "This step is over, or too old. Please open the account page again.");
    }

    private LoginStep step(AccountPage page) {
        SecondFactors factors = page.realm().factors();
        String user = page.login().principal();
        return switch (kind) {
            case ADD_TOTP ->
                context -> {
                    boolean had = factors.hasAuthenticator(user);
                    // The proof has shown the passkey, if there is one.
                    context.notes().put(SecondFactorStep.SHOWN_NOTE, "true");
                    Outcome outcome = factors.totp(
                                    page.realm()
                                            .steps(StepType.TOTP)
                                            .findFirst()
                                            .orElseThrow()
                                            .settings()
                                            .get(Step.ISSUER),
                                    Unenrolled.ENROL,
                                    false)
                            .run(context);
                    if (!had && factors.hasAuthenticator(user)) {
                        page.audit("Set up an authenticator", "");
                    }
                    return outcome;
                };
            case ADD_PASSKEY ->
                context -> {
                    Outcome outcome = PasskeyStep.enrol(
                            context,
                            Passkeys.at(
                                    factors.passkeys(),
                                    page.context().exchange().origin().url()));
                    if (outcome instanceof Outcome.Passed) {
                        page.audit(
                                "Added a passkey",
                                context.input(PasskeyStep.NAME_FIELD).orElse(""));
                    }
                    return outcome;
                };
            case REMOVE_TOTP ->
                confirmed("title.removeAuthenticator", "button.remove", () -> {
                    factors.authenticators().reset(user);
                    page.audit("Removed their authenticator", "");
                    return new Outcome.Passed();
                });
            case REMOVE_PASSKEY ->
                confirmed("title.removePasskey", "button.remove", () -> {
                    if (factors.passkeys().remove(user, passkey)) {
                        page.audit("Removed a passkey", "");
                    }
                    return new Outcome.Passed();
                });
            case NEW_CODES ->
                confirmed("title.replaceCodes", "button.replace", () -> {
                    List<String> codes = TotpStep.newRecoveryCodes();
                    factors.authenticators().replaceRecoveryCodes(user, codes);
                    page.audit("Replaced their recovery codes", "");
                    return new Outcome.Ask(Dialog.of(
                            "AuthRecoveryCodesDialog",
                            "title.recovery",
                            new Dialog.Element(Dialog.Kind.INFO, "codes", "info.recovery", TotpStep.readable(codes)),
                            new Dialog.Element(
                                    Dialog.Kind.LINK, "next", "button.saved", AccountPage.addressFor(page.realm()))));
                });
        };
    }

    /** A link may have led to the proof, so the person is told what it was for. */
    private static LoginStep confirmed(String title, String button, Supplier<Outcome> change) {
        return context -> context.input(CONFIRMED).isPresent()
                ? change.get()
                : new Outcome.Missing(Dialog.of(
                        "ConfirmDialog",
                        title,
                        new Dialog.Element(Dialog.Kind.SUBMIT, CONFIRMED, button, "true"),
                        new Dialog.Element(Dialog.Kind.LINK, "cancel", "link.cancel", AccountPage.PATH)));
    }
}

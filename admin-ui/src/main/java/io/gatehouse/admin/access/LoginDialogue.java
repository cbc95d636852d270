package io.gatehouse.admin.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.ejb.admin.ConsoleLogin;
import io.gatehouse.ejb.admin.ConsoleProviders;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.users.User;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Takes the forms of the console's login. There is no session until a password has been right. */
record LoginDialogue(ConsoleLogin login, ConsoleProviders providers, HttpServletRequest request) {
    static final String PAGE = "login.xhtml";
    private static final Pattern OWN_PAGE = Pattern.compile("[a-z]{1,20}\\.xhtml(\\?[\\w%&=+.*~/:@-]{0,2000})?");
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    /** A login that waits for its second factor, or for a new password. */
    record Pending(
            Progress progress, Dialog dialog, long revocation, Optional<ConsoleProviders.Held> outside, Instant since) {
        static final String ATTRIBUTE = Pending.class.getName();

        static Optional<Pending> of(HttpServletRequest request) {
            return Optional.ofNullable(request.getSession(false))
                    .map(session -> (Pending) session.getAttribute(ATTRIBUTE))
                    .filter(pending -> Instant.now().isBefore(pending.since.plus(PATIENCE)));
        }
    }

    /** The login page that leads back to this request. */
    static String pageFor(HttpServletRequest request, String path) {
        String query = request.getQueryString();
        String wanted = path.replaceFirst("^/", "") + (query == null ? "" : "?" + query);
        return PAGE + (OWN_PAGE.matcher(wanted).matches() ? "?next=" + URLEncoder.encode(wanted, UTF_8) : "");
    }

    /** Returns the page to go to. */
    String take() throws IOException {
        request.setCharacterEncoding("UTF-8");
        Map<String, String> inputs = new HashMap<>();
        request.getParameterMap().forEach((name, values) -> inputs.put(name, values[0]));
        inputs.put(PasskeyStep.ORIGIN, Browser.origin(request));
        String next = ownPage(inputs.getOrDefault("next", ""));
        Optional<Pending> pending = Pending.of(request).filter(any -> !inputs.containsKey(PasswordStep.USER_FIELD));

        if (pending.filter(this::isVoid).isPresent()) {
            request.getSession().invalidate();
            return PAGE;
        }
        long revocation = pending.map(Pending::revocation)
                .orElseGet(() -> login.admitted(User.normalise(inputs.getOrDefault(PasswordStep.USER_FIELD, "")))
                        .map(UserDirectory.Account::revocation)
                        .orElse(0L));

        Flow.Result result = login.advance(
                pending.map(Pending::progress).orElse(Progress.start(Optional.empty())),
                inputs,
                ConsoleLink.addressOf(request));
        // A passkey names its user only once it has been checked.
        boolean byPasskey = pending.isEmpty() && inputs.containsKey(PasskeyStep.ANSWER_FIELD);
        return follow(
                result,
                next,
                byPasskey
                        ? result.progress()
                                .user()
                                .flatMap(login::admitted)
                                .map(UserDirectory.Account::revocation)
                                .orElse(0L)
                        : revocation,
                pending.flatMap(Pending::outside),
                pending.map(Pending::since).orElse(Instant.now()));
    }

    static String ownPage(String given) {
        return OWN_PAGE.matcher(given).matches() ? given : "";
    }

    /** Returns the page to go to. */
    String take(ConsoleProviders.Person person, String next) {
        String address = ConsoleLink.addressOf(request);
        return login.after(person, address)
                .map(progress -> follow(
                        login.advance(progress, Map.of(PasskeyStep.ORIGIN, Browser.origin(request)), address),
                        next,
                        0,
                        Optional.of(person.held()),
                        Instant.now()))
                .orElse(PAGE + "?note=" + ConsoleLogin.NO_ROLE);
    }

    private String follow(
            Flow.Result result, String next, long revocation, Optional<ConsoleProviders.Held> outside, Instant since) {
        Outcome outcome = result.outcome();
        if (result.progress().outputs().containsKey(ConsoleLogin.PASSWORD_CHANGED)) {
            request.getSession().invalidate();
            return PAGE + "?next=" + URLEncoder.encode(next, UTF_8) + "&note=changed";
        }
        if (outcome instanceof Outcome.Passed) {
            startAnew(
                    ConsoleMechanism.Visitor.ATTRIBUTE,
                    new ConsoleMechanism.Visitor(
                            result.progress().user().orElseThrow(), revocation, outside, Instant.now()));
            return next;
        }
        if (result.progress().user().isPresent() && !(outcome instanceof Outcome.Denied)) {
            Dialog dialog = Verdicts.dialogOf(outcome);
            startAnew(Pending.ATTRIBUTE, new Pending(result.progress(), dialog, revocation, outside, since));
        }
        return PAGE + "?next=" + URLEncoder.encode(next, UTF_8)
                + Verdicts.errorOf(outcome).map(error -> "&note=" + error).orElse("");
    }

    /** The password that began it has been replaced since, or the user is no longer admitted. */
    private boolean isVoid(Pending pending) {
        if (pending.outside.isPresent()) {
            return providers.current(pending.outside.get()).isEmpty();
        }
        return pending.progress
                .user()
                .flatMap(login::admitted)
                .filter(account -> account.revocation() == pending.revocation)
                .isEmpty();
    }

    /** Nothing of an earlier user, or of a planted cookie, carries over. */
    private void startAnew(String attribute, Object value) {
        Optional.ofNullable(request.getSession(false)).ifPresent(HttpSession::invalidate);
        HttpSession session = request.getSession();
        request.changeSessionId();
        session.setAttribute(attribute, value);
    }
}

package io.gatehouse.web.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.web.auth.Realm;
import io.gatehouse.web.auth.RealmAuthenticationServlet;
import io.gatehouse.web.component.ComponentType;
import io.gatehouse.web.component.GatewayFilter;
import io.gatehouse.web.component.Roles;
import io.gatehouse.web.component.Setup;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.login.Dialogue.Ending;
import io.gatehouse.web.login.LoginCheck.Standing;
import io.gatehouse.web.session.Session;
import io.gatehouse.web.session.SessionBinding;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Lets a request pass only with a good login, and otherwise holds the dialogue that leads to one. */
public final class IdentityCreationFilter implements GatewayFilter {
    private static final Parameter<Boolean> SINGLE_REQUEST = Parameter.of(
                    "SingleRequest", ValueTypes.BOOLEAN, "Lets each login pass one request.")
            .byDefault("false");

    public static final ComponentType TYPE = ComponentType.filter(
                    "IdentityCreationFilter",
                    "Logs users in. ?logout on any of its paths logs out, and ?changepassword changes the password.",
                    Stream.<List<Parameter<?>>>of(
                                    List.of(
                                            DialogueParameters.SERVICE.required(),
                                            DialogueParameters.RENDERER.required(),
                                            DialogueParameters.REALM.required(),
                                            DialogueParameters.ENTRY_POINT.required(),
                                            SINGLE_REQUEST,
                                            Recheck.PARAMETER),
                                    DialogueParameters.SHARED,
                                    LoginCheck.PARAMETERS,
                                    Logouts.PARAMETERS,
                                    LoginCookie.PARAMETERS)
                            .flatMap(List::stream)
                            .toList(),
                    IdentityCreationFilter::new)
            .playing(Roles.LOGIN)
            .reviewedBy(DialogueParameters::review)
            .reviewedBy(review -> {
                review.needsBefore(Roles.SESSION_FILTER, "those requests fail");
                review.belongsBefore(Roles.CACHE, "it can hand out protected pages to anyone");
            });

    private final Settings settings;
    private final RealmAuthenticationServlet service;
    private final Issuer issuer;
    private final String stateKey;
    private final Admission.Terms terms;
    private final Dialogue dialogue;
    private final LoginCheck check;
    private final LoginCookie cookie;
    private final Logouts logouts;
    private final String passedMark;

    private IdentityCreationFilter(Setup setup) {
        settings = setup.settings();
        service = setup.servlet(setup.get(DialogueParameters.SERVICE), RealmAuthenticationServlet.class);
        issuer = new Issuer(
                service.realm(setup.get(DialogueParameters.REALM)).orElseThrow(),
                setup.services().clock());
        stateKey =
                setup.find(DialogueParameters.STATE_KEY).orElse(issuer.realm().name());
        terms = DialogueParameters.terms(setup);
        Duration lock = setup.get(LoginCheck.REAUTH).isZero()
                ? issuer.realm().config().settings().get(RealmConfig.REAUTH)
                : setup.get(LoginCheck.REAUTH);
        dialogue = new Dialogue(
                setup,
                new ClientCertificates(setup),
                new Establisher.Policy(
                        login -> lock.isZero() ? login : login.with(Login.REAUTH_INTERVAL, lock.toSeconds()), true));
        check = new LoginCheck(settings);
        cookie = new LoginCookie(setup);
        logouts = new Logouts(dialogue, cookie);
        passedMark = IdentityCreationFilter.class.getName() + setup.key();
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        // Two mappings of this filter may fit one request.
        if (exchange.container().getAttribute(passedMark) != null) {
            next.proceed();
            return;
        }
        DialogueParameters.requireTls(settings, exchange);
        LoginSlot slot = new LoginSlot(Session.required(exchange), stateKey);
        Visit visit = new Visit(
                exchange, new LoginRequest(exchange), issuer, slot, slot.load(), dialogue.certificates.shown(exchange));
        if (visit.request().has(LoginRequest.LOGOUT)) {
            logouts.onRequest(visit);
            return;
        }
        Optional<Login> admitted =
                visit.login().isPresent() ? judge(visit, visit.login().get()) : authenticate(visit);
        if (admitted.isPresent()) {
            admit(visit.with(admitted), admitted.get(), next);
        }
    }

    /** The login with which the request goes on; nothing if it has been answered. */
    private Optional<Login> judge(Visit arrived, Login stored) throws IOException, ServletException {
        Optional<Realm> ownRealm = service.realm(stored.text(Login.REALM));
        Standing standing = dialogue.evidence.namesAnotherUser(arrived.exchange(), stored)
                ? Standing.VOID
                : check.of(arrived, stored, ownRealm);
        if (standing == Standing.EXPIRED
                && settings.get(LoginCheck.ON_EXPIRY) == Logouts.Manner.LOGOUT
                && !arrived.request().isFromScript()) {
            logouts.logOutAndSaySo(arrived);
            return Optional.empty();
        }
        if (standing != Standing.GOOD && standing != Standing.CHALLENGED) {
            boolean kills = standing == Standing.SESSION_VOID
                    || (standing == Standing.EXPIRED && settings.get(LoginCheck.ON_EXPIRY) == Logouts.Manner.KILL);
            return startOver(arrived, kills ? Logouts.Manner.KILL : Logouts.Manner.LOGOUT);
        }
        dialogue.certificates.checkAgainst(stored, arrived.certificate());
        Visit visit = arrived.in(new Issuer(ownRealm.orElseThrow(), issuer.clock()));
        if (standing == Standing.CHALLENGED || visit.slot().isLocked(check.lockInterval(stored), visit.now())) {
            long count = stored.number(Login.REAUTHENTICATIONS) + (standing == Standing.CHALLENGED ? 1 : 0);
            return hold(visit.with(Optional.of(stored.with(Login.REAUTHENTICATIONS, count))), Method.UNLOCK);
        }
        Recheck recheck =
                settings.isSet(Recheck.PARAMETER) || visit.realm().revocations().isPresent()
                        ? settings.get(Recheck.PARAMETER)
                        : Recheck.FOR_OTHER_DATABASES;
        Optional<Login> login = recheck.apply(visit, stored, dialogue.evidence);
        return login.isEmpty() ? startOver(arrived, Logouts.Manner.LOGOUT) : sort(visit.with(login));
    }

    /** Tells the application's requests from those that belong to a dialogue. */
    private Optional<Login> sort(Visit visit) throws IOException, ServletException {
        LoginRequest request = visit.request();
        if (request.has(LoginRequest.CHANGE_PASSWORD)
                && !request.hasMarker()
                && visit.realm().flow(Method.CHANGEPASSWORD).isPresent()) {
            return hold(visit, Method.CHANGEPASSWORD);
        }
        if (request.hasMarker() || request.hasCredentials()) {
            // A login or role filter further in may take it up. If none does, it is a leftover.
            visit.exchange().beforeServlet(() -> {
                boolean taken = visit.exchange().get(Round.FormTaken.class).isPresent();
                if (!taken) {
                    dialogue.leave(visit);
                }
                return taken;
            });
        } else {
            dialogue.storedRequests.replayIfDue(visit.exchange(), visit.slot());
        }
        return visit.login();
    }

    private Optional<Login> startOver(Visit visit, Logouts.Manner manner) throws IOException, ServletException {
        logouts.discard(visit, manner);
        return authenticate(visit.with(Optional.empty()));
    }

    private Optional<Login> authenticate(Visit visit) throws IOException, ServletException {
        Optional<String> detour = dialogue.certificates.detour(visit.certificate());
        if (detour.isPresent()) {
            dialogue.redirects.send(visit.exchange(), Method.AUTHENTICATE.word(), detour.get());
            return Optional.empty();
        }
        return hold(visit, Method.AUTHENTICATE);
    }

    private Optional<Login> hold(Visit visit, Method method) throws IOException, ServletException {
        Exchange exchange = visit.exchange();
        Ending ending = dialogue.hold(visit, visit.realm().flow(method).orElseThrow(), new Round.Hooks() {
            @Override
            public void passed(Login login) {
                cookie.set(exchange, "login");
                exchange.get(SessionBinding.Reauthentication.class)
                        .ifPresent(asked -> asked.accept().run());
            }

            @Override
            public Optional<String> greeting() {
                return Optional.of("info.timedOut")
                        .filter(any -> method == Method.AUTHENTICATE && cookie.saysLoggedIn(exchange));
            }
        });
        return ending instanceof Ending.Admitted admitted ? Optional.of(admitted.login()) : Optional.empty();
    }

    private void admit(Visit visit, Login login, Next next) throws IOException, ServletException {
        Exchange exchange = visit.exchange();
        if (settings.get(SINGLE_REQUEST)) {
            if (!visit.slot().claim(login)) {
                throw new Refusal(401, "This login has been used. Please load the page again.");
            }
            if (settings.get(DialogueParameters.END_WITH_STATE)) {
                exchange.reply().always(reply -> visit.session().end());
            }
        }
        exchange.container().setAttribute(passedMark, true);
        Issuer own = new Issuer(service.realm(login.text(Login.REALM)).orElseThrow(), issuer.clock());
        new Admission(own, visit.slot(), login, terms).announce(exchange);
        dialogue.announceState(exchange, "valid");
        logouts.watchResponse(visit);
        next.proceed();
    }
}

package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.saml.SamlProvider;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.login.Dialogue.Ending;
import io.gatehouse.web.feature.login.LoginCheck.Standing;
import io.gatehouse.web.feature.login.realm.Realm;
import io.gatehouse.web.feature.login.realm.RealmAuthenticationServlet;
import io.gatehouse.web.feature.login.render.Brand;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Lets a request pass only with a good login, and otherwise holds the dialogue that leads to one. */
final class IdentityCreationFilter implements GatewayFilter {
    private static final Parameter<Boolean> SINGLE_REQUEST = Parameter.of(
                    "SingleRequest", ValueTypes.BOOLEAN, "Lets each login pass one request.")
            .byDefault("false");

    static final ComponentType TYPE = ComponentType.filter(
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
            .playing(Roles.LOGIN, Roles.GUARD)
            .reviewedBy(DialogueParameters::review)
            .reviewedBy(review -> {
                review.needsBefore(Roles.SESSION_FILTER, "those requests fail");
                review.belongsBefore(Roles.CACHE, "it can hand out protected pages to anyone");
            });

    private final Settings settings;
    private final RealmAuthenticationServlet service;
    private final Issuer issuer;
    private final String stateKey;
    private final Authentication.Terms terms;
    final Dialogue dialogue;
    final Services services;
    private final LoginCheck check;
    private final LoginCookie cookie;
    private final Logouts logouts;
    private final BearerLogins bearers;
    final Optional<LoginHost> loginHost;
    private final String passedMark;

    private IdentityCreationFilter(Setup setup) {
        settings = setup.settings();
        services = setup.services();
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
                new LoginCompleter.Policy(
                        login -> lock.isZero() ? login : login.with(Login.REAUTH_INTERVAL, lock.toSeconds()), true));
        check = new LoginCheck(settings);
        cookie = new LoginCookie(setup);
        logouts = new Logouts(dialogue, cookie);
        bearers = new BearerLogins(issuer.realm(), dialogue);
        loginHost = LoginHost.of(issuer.realm(), dialogue.envelopes);
        passedMark = IdentityCreationFilter.class.getName() + setup.key();
        setup.registry().publishEndpoint(AccountPage.PATH, AccountPage::serve);
        setup.registry()
                .publishEndpoint(
                        AccountPage.PATH.replaceFirst("/$", ""), exchange -> exchange.redirect(302, AccountPage.PATH));
        setup.registry().publishEndpoint(PasswordLinks.PATH, new LinkPage(setup.services()));
        if (issuer.realm().providers(SamlProvider.class).findAny().isPresent()) {
            new SamlEndpoints(service.realms(), dialogue.providers, dialogue.linked).publish(setup.registry());
        }
        if (!issuer.realm().providers().isEmpty()) {

            setup.registry()
                    .publishEndpoint(BackChannelLogout.PATH, new BackChannelLogout(service.realms(), dialogue.linked));
        }
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        // Two mappings of this filter may fit one request.
        if (exchange.attribute(passedMark) != null) {
            next.proceed();
            return;
        }
        DialogueParameters.requireTls(settings, exchange);
        LoginSlot slot = new LoginSlot(Session.required(exchange), stateKey);
        boolean byToken = bearers.appliesTo(exchange);
        if (byToken) {
            slot.session().detach();
        }
        LoginContext context = new LoginContext(
                exchange, new LoginRequest(exchange), issuer, slot, slot.load(), dialogue.certificates.shown(exchange));
        if (byToken) {
            exchange.setAttribute(passedMark, true);
            new Authentication(issuer, slot, bearers.logIn(context), terms).announce(exchange);
            next.proceed();
            return;
        }
        if (context.request().has(LoginRequest.LOGOUT)) {
            logouts.onRequest(context);
            return;
        }
        if (context.login().isPresent() && dialogue.hasStrayAnswer(context)) {
            Answers.redirectWithout(exchange);
            return;
        }
        pass(dialogue.withWholeAddress(context), next);
    }

    private void pass(LoginContext context, Next next) throws IOException, ServletException {
        Optional<Login> admitted =
                context.login().isPresent() ? judge(context, context.login().get()) : authenticate(context);
        if (admitted.isEmpty()) {
            return;
        }
        Optional<LoginHost.Request> ofOtherHost = requestOfOtherHost(context);
        Optional<String> forAccount = RequestParameters.valueIn(
                UrlEncoded.parse(requireNonNullElse(
                        dialogue.returns
                                .wanted(context.exchange(), context.request())
                                .query(),
                        "")),
                AccountChange.FIELD);
        if (ofOtherHost.isPresent()) {
            handOver(context.with(admitted), ofOtherHost.get());
        } else if (forAccount.isPresent()) {
            AccountChange.prove(
                    forAccount.get(), dialogue, context.with(admitted).in(issuerOf(admitted.get())));
        } else {
            admit(context.with(admitted), admitted.get(), next);
        }
    }

    private Optional<LoginHost.Request> requestOfOtherHost(LoginContext context) {
        return loginHost
                .filter(host -> host.is(context.exchange()))
                .flatMap(host -> host.requestIn(dialogue.returns.wanted(context.exchange(), context.request())));
    }

    /** On the login host: runs the flow that the other host needs, if any, and sends the browser back. */
    private void handOver(LoginContext context, LoginHost.Request request) throws IOException, ServletException {
        Login held = context.login().orElseThrow();
        Realm realm = context.realm();
        Optional<Flow> due = !held.text(Login.REALM).equals(realm.name())
                ? Optional.empty()
                : held.number(Login.PROVED_AT) < request.provedSince()
                        ? realm.flow(Method.UNLOCK)
                        : realm.flows(Method.STEPUP)
                                .filter(flow -> flow.level().equals(request.level())
                                        && !realm.roles().reaches(held.level(), flow.level()))
                                .findFirst();
        Optional<Login> login = due.isPresent() ? hold(context, due.get()) : context.login();
        if (login.isPresent()) {
            context.exchange()
                    .redirect(302, loginHost.orElseThrow().urlWithTicket(request, context.session(), login.get()));
        }
    }

    /** The login with which the request goes on; nothing if it has been answered. */
    private Optional<Login> judge(LoginContext arrived, Login stored) throws IOException, ServletException {
        Optional<Realm> ownRealm = service.realm(stored.text(Login.REALM));
        Standing standing = dialogue.evidence.namesAnotherUser(arrived.exchange(), stored)
                ? Standing.VOID
                : check.of(arrived, stored, ownRealm);
        if (standing == Standing.EXPIRED
                && settings.get(LoginCheck.ON_EXPIRY) == Logouts.Manner.LOGOUT
                && !arrived.request().isFromScript()) {
            logouts.expire(arrived);
            return Optional.empty();
        }
        if (standing != Standing.GOOD && standing != Standing.CHALLENGED) {
            boolean kills = standing == Standing.SESSION_VOID
                    || (standing == Standing.EXPIRED && settings.get(LoginCheck.ON_EXPIRY) == Logouts.Manner.KILL);
            return startOver(arrived, kills ? Logouts.Manner.KILL : Logouts.Manner.LOGOUT);
        }
        dialogue.certificates.checkAgainst(stored, arrived.certificate());
        LoginContext context = arrived.in(new Issuer(ownRealm.orElseThrow(), issuer.clock()));
        if (standing == Standing.CHALLENGED || context.slot().isLocked(check.lockInterval(stored), context.now())) {
            long count = stored.number(Login.REAUTHENTICATIONS) + (standing == Standing.CHALLENGED ? 1 : 0);
            return hold(context.with(Optional.of(stored.with(Login.REAUTHENTICATIONS, count))), Method.UNLOCK);
        }
        Optional<Login> login = rechecked(context, stored);

        return login.isEmpty() ? startOver(arrived, Logouts.Manner.LOGOUT) : sort(context.with(login));
    }

    private Optional<Login> rechecked(LoginContext context, Login stored) {
        Recheck recheck = settings.isSet(Recheck.PARAMETER)
                        || context.realm().revocations().isPresent()
                ? settings.get(Recheck.PARAMETER)
                : Recheck.FOR_OTHER_DATABASES;
        boolean orphaned = !stored.text(Login.HOME).isEmpty()
                && !dialogue.linked.keepAlive(
                        stored.text(Login.HOME),
                        stored.text(Login.SESSION_ID),
                        context.session().countsAsUse());
        return Optional.of(stored)
                .filter(any -> !orphaned)
                .flatMap(held -> Recheck.atProvider(context, held))
                .flatMap(current -> recheck.apply(context, current, dialogue.evidence));
    }

    /** Tells the application's requests from those that belong to a dialogue. */
    private Optional<Login> sort(LoginContext context) throws IOException, ServletException {
        LoginRequest request = context.request();
        if (request.has(LoginRequest.CHANGE_PASSWORD)
                && !request.hasMarker()
                && context.realm().flow(Method.CHANGEPASSWORD).isPresent()) {
            return hold(context, Method.CHANGEPASSWORD);
        }
        if (request.hasMarker() || request.hasCredentials()) {
            // A login or role filter further in may take it up. If none does, it is a leftover.
            context.exchange().beforeServlet(() -> {
                boolean taken =
                        context.exchange().get(FlowHandler.FormTaken.class).isPresent();
                if (!taken) {
                    dialogue.leave(context);
                }
                return taken;
            });
        } else {
            dialogue.storedRequests.replayIfDue(context.exchange(), context.slot());
        }
        return context.login();
    }

    private Optional<Login> startOver(LoginContext context, Logouts.Manner manner)
            throws IOException, ServletException {
        logouts.discard(context, manner);
        return authenticate(context.with(Optional.empty()));
    }

    private Optional<Login> authenticate(LoginContext context) throws IOException, ServletException {
        Optional<String> detour = dialogue.certificates.detour(context.certificate());
        if (detour.isPresent()) {
            dialogue.redirects.send(context.exchange(), Method.AUTHENTICATE.word(), detour.get());
            return Optional.empty();
        }
        return hold(context, Method.AUTHENTICATE);
    }

    private Optional<Login> hold(LoginContext context, Method method) throws IOException, ServletException {
        return hold(context, context.realm().flow(method).orElseThrow());
    }

    private Optional<Login> hold(LoginContext context, Flow flow) throws IOException, ServletException {
        Exchange exchange = context.exchange();
        Ending ending = dialogue.hold(context, flow, new FlowHandler.Hooks() {
            @Override
            public boolean needsFreshProof() {
                return settings.get(SINGLE_REQUEST)
                        || exchange.get(Reauthentication.class).isPresent()
                        || requestOfOtherHost(context)
                                .filter(request -> request.provedSince() > 0)
                                .isPresent();
            }

            @Override
            public void passed(Login login) {
                cookie.set(exchange, "login");
                exchange.get(Reauthentication.class)
                        .ifPresent(asked -> asked.accept().run());
            }

            @Override
            public Optional<String> greeting() {
                return Optional.of("info.timedOut")
                        .filter(any -> context.login().isEmpty() && cookie.saysLoggedIn(exchange));
            }
        });
        return ending instanceof Ending.Admitted admitted ? Optional.of(admitted.login()) : Optional.empty();
    }

    private void admit(LoginContext context, Login login, Next next) throws IOException, ServletException {
        Exchange exchange = context.exchange();
        if (settings.get(SINGLE_REQUEST)) {
            if (!context.slot().claim(login)) {
                throw new Refusal(401, "This login has been used. Please load the page again.");
            }
            if (settings.get(DialogueParameters.END_WITH_STATE)) {
                exchange.reply().always(reply -> context.session().end());
            }
        }
        exchange.setAttribute(passedMark, true);
        exchange.put(Brand.class, dialogue.renderer.brand());
        new Authentication(issuerOf(login), context.slot(), login, terms).announce(exchange);
        dialogue.announceState(exchange, "valid");
        logouts.watchResponse(context);
        next.proceed();
    }

    private Issuer issuerOf(Login login) {
        return new Issuer(service.realm(login.text(Login.REALM)).orElseThrow(), issuer.clock());
    }

    Realm realm() {
        return issuer.realm();
    }

    /** For the gateway's own pages: the request with the login that this filter would let pass without asking anything. */
    Optional<LoginContext> loggedIn(Exchange exchange) {
        DialogueParameters.requireTls(settings, exchange);
        LoginSlot slot = new LoginSlot(Session.required(exchange), stateKey);
        LoginContext context = new LoginContext(
                exchange, new LoginRequest(exchange), issuer, slot, slot.load(), dialogue.certificates.shown(exchange));
        return context.login()
                .filter(login -> login.text(Login.REALM).equals(realm().name())
                        && check.of(context, login, Optional.of(realm())) == Standing.GOOD
                        && !slot.isLocked(check.lockInterval(login), context.now()))
                .flatMap(login -> {
                    dialogue.certificates.checkAgainst(login, context.certificate());
                    return rechecked(context, login);
                })
                .map(login -> context.with(Optional.of(login)));
    }
}

package io.gatehouse.web.feature.login;

import static io.gatehouse.web.feature.login.DialogueParameters.INACTIVE;
import static io.gatehouse.web.feature.login.DialogueParameters.INACTIVE_POLICY;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.RequestLog;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.login.realm.Assemblers;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Turns a flow that has passed into a login in the session. */
final class LoginCompleter {
    private static final Logger LOG = Logger.getLogger(LoginCompleter.class.getName());

    /** What the filter adds to a login before it is signed, and whether roles that the user has lost go at a step-up. */
    record Policy(UnaryOperator<Login> amend, boolean dropsLostRoles) {}

    private final Settings settings;
    private final ClientCertificates certificates;
    private final Policy policy;

    LoginCompleter(Settings settings, ClientCertificates certificates, Policy policy) {
        this.settings = settings;
        this.certificates = certificates;
        this.policy = policy;
    }

    /** Nothing if the user is not, or no longer, in the realm. */
    Optional<Login> issue(
            LoginContext context,
            Flow flow,
            Progress progress,
            long generation,
            Function<String, Optional<String>> requestValues) {
        String name = progress.user().orElseThrow();
        Issuer issuer = context.issuer();
        Login base = context.login()
                .orElseGet(() -> issuer.begin(name, settings.get(DialogueParameters.ENTRY_POINT), generation));
        Optional<Grants.Current> outside = OutsideIdentity.isId(name) ? grantOf(context, progress) : Optional.empty();
        Optional<Set<String>> groups = OutsideIdentity.isId(name)
                ? outside.map(current -> current.identity().groups())
                : context.realm().users().find(name).map(User::groups);
        return groups.filter(any -> !context.realm().isRevoked(name, base.number(Login.GENERATION)))
                .map(held -> {
                    Login login = issuer.withResults(
                                    policy.amend.apply(outside.map(base::as).orElse(base)), progress, requestValues)
                            .with(Login.PROVED_AT, context.now());
                    String level = Stream.of(
                                    context.login().map(Login::level),
                                    outside.map(any -> progress.notes().get(OutsideIdentity.LEVEL_NOTE)))
                            .flatMap(Optional::stream)
                            .reduce(
                                    flow.level(),
                                    (reached, other) -> context.realm().raised(reached, Optional.of(other)));
                    Set<String> kept = flow.method().equals(Method.STEPUP.word()) && !policy.dropsLostRoles
                            ? base.roles()
                            : Set.of();
                    return withoutUnstored(issuer.signed(bound(context, login), held, level, kept), progress);
                });
    }

    /** The one that the flow has just got, else the login's own. */
    private Optional<Grants.Current> grantOf(LoginContext context, Progress progress) {
        Optional<String> id = Optional.ofNullable(progress.notes().get(ProviderLogins.GRANT_NOTE))
                .or(() -> context.login().map(login -> login.text(Login.GRANT)));
        return Optional.ofNullable(context.realm()
                        .providers()
                        .get(progress.notes().getOrDefault(OutsideIdentity.PROVIDER_NOTE, "")))
                .flatMap(provider ->
                        id.flatMap(given -> context.realm().grants().current(provider, given, idleTime(context))))
                .filter(current ->
                        progress.user().equals(Optional.of(current.identity().id())));
    }

    /** For how long the session may go unused once this login is stored. */
    Duration idleTime(LoginContext context) {
        return Duration.ofSeconds(inactive(context.session().timeouts().inactive(), context.realm()));
    }

    /** This host's own copy of a login on the login host. What ties that one to its requests does not carry over. */
    Login copy(LoginContext context, Login original, String homeSession) {
        String entryPoint = context.login()
                .map(login -> login.text(Login.ENTRY_POINT))
                .orElseGet(() -> settings.get(DialogueParameters.ENTRY_POINT));
        Login login = original.without(
                        Login.FINGERPRINT,
                        Login.CERTIFICATE,
                        Login.BASIC_USER,
                        Login.SOAP_USER,
                        Login.REAUTHENTICATIONS)
                .with(Login.ENTRY_POINT, entryPoint)
                .with(Login.HOME, homeSession);
        Login own = context.login()
                .map(held -> login.with(Login.REAUTHENTICATIONS, held.number(Login.REAUTHENTICATIONS)))
                .orElse(login);
        return context.issuer()
                .signed(
                        bound(context, policy.amend.apply(own)),
                        original.list(Login.GROUPS),
                        original.level(),
                        Set.of());
    }

    private Login bound(LoginContext context, Login given) {
        Exchange exchange = context.exchange();
        Login login = given.with(Login.HOST, exchange.origin().host())
                .with(Login.ADDRESS, exchange.origin().clientAddress())
                .with(
                        Login.BROWSER,
                        BrowserName.of(requireNonNullElse(exchange.headers().first("User-Agent"), "")));
        return context.certificate()
                .map(shown -> certificates.bind(login, shown))
                .orElse(login);
    }

    private Login withoutUnstored(Login login, Progress progress) {
        Map<String, String> values = new HashMap<>(login.values());
        progress.outputs().keySet().stream()
                .filter(name -> !name.startsWith("@")
                        && !name.startsWith("ch.nevis.session.")
                        && !settings.get(DialogueParameters.STORED_PROPERTIES).test(name))
                .forEach(values::remove);
        return new Login(values);
    }

    /** False if the login that was to be raised or unlocked has ended in the meantime, or another request was faster. */
    boolean store(LoginContext context, Flow flow, Login login) {
        Session session = context.session();
        if (context.login().isEmpty()) {
            context.slot().makeWayFor(login.principal());
            if (context.exchange().get(Reauthentication.class).isPresent()
                    && !session.startingWith(LoginAttributes.PREFIX).isEmpty()) {
                // The client has changed; proving to be somebody does not make the session's other logins theirs.
                session.end();
            }
        }
        if (settings.get(DialogueParameters.RENEW)) {
            session.renewIdentification();
        }
        if (context.login().isPresent() && !session.exists()) {
            return false;
        }
        boolean prolongs = flow.method().equals(Method.AUTHENTICATE.word())
                || flow.method().equals(Method.STEPUP.word());
        long lifetime = settings.find(DialogueParameters.LIFETIME)
                .filter(any -> prolongs)
                .map(Duration::toSeconds)
                .orElse(session.lifetimeLeft());
        session.belongTo(
                context.realm().owner(login.principal()),
                new Timeouts(inactive(session.timeouts().inactive(), context.realm()), lifetime));
        SavedProgress.clear(context.slot());
        context.slot().noteActivity(context.now());
        String way = flow.method() + (login.isOutside() ? " through " + login.text(Assemblers.PROVIDER) : "");
        RequestLog.note(context.exchange(), new RequestLog.Attempt(true, login.user(), flow.realm(), way));
        LOG.info(() -> LogText.of("Request " + context.exchange().id() + ": " + way + " passed for '"
                + login.user() + "' in the realm " + flow.realm() + " from "
                + context.exchange().origin().clientAddress() + "."));
        return context.slot().save(login);
    }

    private long inactive(long current, Realm realm) {
        long own = settings.get(INACTIVE).isZero()
                ? current
                : settings.get(INACTIVE).toSeconds();
        return switch (settings.get(INACTIVE_POLICY)) {
            case NONE -> own;
            case MIN -> Math.min(own, current);
            case MAX -> Math.max(own, current);
            case GLOBAL ->
                realm.config()
                        .settings()
                        .find(RealmConfig.INACTIVE)
                        .map(Duration::toSeconds)
                        .orElse(own);
        };
    }
}

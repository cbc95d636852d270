package io.gatehouse.web.login;

import static io.gatehouse.web.login.DialogueParameters.INACTIVE;
import static io.gatehouse.web.login.DialogueParameters.INACTIVE_POLICY;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.web.auth.Realm;
import io.gatehouse.web.monitor.Trail;
import io.gatehouse.web.page.LogText;
import io.gatehouse.web.session.Session;
import io.gatehouse.web.session.SessionBinding;
import io.gatehouse.web.session.SessionWatch;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;

/** Turns a flow that has passed into a login in the session. */
final class Establisher {
    private static final Logger LOG = Logger.getLogger(Establisher.class.getName());

    /** What the filter adds to a login before it is signed, and whether roles that the user has lost go at a step-up. */
    record Policy(UnaryOperator<Login> amend, boolean dropsLostRoles) {}

    private final Settings settings;
    private final ClientCertificates certificates;
    private final Policy policy;

    Establisher(Settings settings, ClientCertificates certificates, Policy policy) {
        this.settings = settings;
        this.certificates = certificates;
        this.policy = policy;
    }

    /** Nothing if the user is not, or no longer, in the realm. */
    Optional<Login> issue(
            Visit visit,
            Flow flow,
            Progress progress,
            long generation,
            Function<String, Optional<String>> requestValues) {
        String name = progress.user().orElseThrow();
        Issuer issuer = visit.issuer();
        Login base = visit.login()
                .orElseGet(() -> issuer.begin(name, settings.get(DialogueParameters.ENTRY_POINT), generation));
        return visit.realm()
                .users()
                .find(name)
                .filter(any -> !visit.realm().isRevoked(name, base.number(Login.GENERATION)))
                .map(user -> {
                    Login login = issuer.withResults(policy.amend.apply(base), progress, requestValues);
                    login = visit.certificate().isPresent()
                            ? certificates.bind(login, visit.certificate().get())
                            : login;
                    String level = visit.login()
                            .map(Login::level)
                            .filter(held -> visit.realm().roles().reaches(held, flow.level()))
                            .orElse(flow.level());
                    Set<String> kept = flow.method().equals(Method.STEPUP.word()) && !policy.dropsLostRoles
                            ? base.list(Login.ROLES)
                            : Set.of();
                    return withoutUnstored(issuer.signed(login, user.groups(), level, kept), progress);
                });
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
    boolean store(Visit visit, Flow flow, Login login) {
        Session session = visit.session();
        if (visit.login().isEmpty()) {
            visit.slot().makeWayFor(login.user());
            if (visit.exchange().get(SessionBinding.Reauthentication.class).isPresent()
                    && !session.startingWith(SessionWatch.LOGIN_PREFIX).isEmpty()) {
                // The client has changed; proving to be somebody does not make the session's other logins theirs.
                session.end();
            }
        }
        if (settings.get(DialogueParameters.RENEW)) {
            session.renewIdentification();
        }
        if (visit.login().isPresent() && !session.exists()) {
            return false;
        }
        boolean prolongs = flow.method().equals(Method.AUTHENTICATE.word())
                || flow.method().equals(Method.STEPUP.word());
        long lifetime = settings.find(DialogueParameters.LIFETIME)
                .filter(any -> prolongs)
                .map(Duration::toSeconds)
                .orElse(session.lifetimeLeft());
        session.belongTo(
                visit.realm().owner(login.user()),
                new Timeouts(inactive(session.timeouts().inactive(), visit.realm()), lifetime));
        SavedProgress.clear(visit.slot());
        visit.slot().noteActivity(visit.now());
        Trail.note(visit.exchange(), new Trail.Attempt(true, login.user(), flow.realm(), flow.method()));
        LOG.info(() -> LogText.of("Request " + visit.exchange().id() + ": " + flow.method() + " passed for '"
                + login.user() + "' in the realm " + flow.realm() + " from "
                + visit.exchange().origin().clientAddress() + "."));
        return visit.slot().save(login);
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

package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import java.util.Optional;
import java.util.Set;

/**
 * RecheckAuthentication: looks at the user again while the login lasts, and renews the token.
 *
 * @param seconds between two looks; 0 is every request
 * @param property if present, the login's property that holds the seconds instead
 */
record Recheck(long seconds, Optional<String> property) {
    private static final long NEVER = Long.MAX_VALUE;

    /** Nothing tells the gateway when a user is disabled in a database of the operator's, so it looks. */
    static final Recheck FOR_OTHER_DATABASES = new Recheck(60, Optional.empty());

    static final Parameter<Recheck> PARAMETER = Parameter.of(
                    "RecheckAuthentication",
                    ValueTypes.matching(
                                    "setting: on, off, seconds or auth:property",
                                    "(?i)on|off|true|false|\\d{1,9}|auth:.+")
                            .map(Recheck::parse),
                    "How often the user and their groups are read again, the realm's recheck flow runs, and the token is renewed. Unless set, 60 for a realm with its own UserDatabase.")
            .byDefault("off");

    private static Recheck parse(String text) {
        if (text.contains(":")) {
            return new Recheck(NEVER, Optional.of(text.substring("auth:".length())));
        }
        return new Recheck(
                text.matches("\\d+") ? Long.parseLong(text) : ValueTypes.BOOLEAN.parse(text) ? 0 : NEVER,
                Optional.empty());
    }

    /** The login to go on with; nothing if the user may no longer have one. */
    Optional<Login> apply(LoginContext context, Login login, EvidenceReader reader) {
        long interval = property.map(login::text)
                .filter(text -> text.matches("\\d{1,9}"))
                .map(Long::parseLong)
                .orElse(seconds);
        if (interval == NEVER || (interval > 0 && context.now() - login.number(Login.CHECKED_AT) < interval)) {
            return Optional.of(login);
        }
        Optional<Flow.Result> result = context.realm()
                .flow(Method.RECHECK)
                .map(flow -> flow.advance(
                        Progress.start(Optional.of(login.user())),
                        reader.read(context.exchange(), context.request(), false, context.certificate())));
        if (result.filter(ran -> !(ran.outcome() instanceof Outcome.Passed)).isPresent()) {
            return Optional.empty();
        }
        Login amended = result.map(ran -> context.issuer().withResults(login, ran.progress(), name -> Optional.empty()))
                .orElse(login);
        return context.realm().users().find(login.user()).flatMap(user -> {
            boolean halfSpent = context.now() >= (login.number(Login.SIGNED_AT) + login.number(Login.EXPIRES_AT)) / 2;
            boolean changed = !amended.equals(login)
                    || !context.realm()
                            .roles()
                            .roles(user.groups(), login.level())
                            .equals(login.list(Login.ROLES));
            if (!changed && !halfSpent && interval == 0) {
                return Optional.of(login);
            }
            Login renewed = changed || halfSpent
                    ? context.issuer().signed(amended, user.groups(), login.level(), Set.of())
                    : login.with(Login.CHECKED_AT, context.now());
            if (context.slot().save(renewed)) {
                return Optional.of(renewed);
            }
            // A parallel request has renewed it; all share that result.
            context.session().refresh();
            return context.slot()
                    .load()
                    .filter(winner -> winner.text(Login.SESSION_ID).equals(login.text(Login.SESSION_ID)));
        });
    }
}

package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.users.SourceUnavailableException;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.feature.login.realm.Assemblers;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.stream.Stream;

/**
 * RecheckAuthentication: looks at the user again while the login lasts, and renews the token.
 *
 * @param seconds between two looks; 0 is every request
 * @param property if present, the login's property that holds the seconds instead
 */
record Recheck(long seconds, Optional<String> property) {
    private static final Logger LOG = Logger.getLogger(Recheck.class.getName());
    private static final long NEVER = Long.MAX_VALUE;

    /** Nothing tells the gateway when a user is disabled in a database of the operator's, so it looks. */
    static final Recheck FOR_OTHER_DATABASES = new Recheck(60, Optional.empty());

    static final Parameter<Recheck> PARAMETER = Parameter.of(
                    "RecheckAuthentication",
                    ValueTypes.matching(
                                    "setting: on, off, seconds or auth:property",
                                    "(?i)on|off|true|false|\\d{1,9}|auth:.+")
                            .map(Recheck::parse),
                    "How often the user and their groups are read again, the realm's recheck flow runs, and the token is renewed. Unless set, 60 for a realm with its own UserDatabase or LdapDirectory.")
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
                        login.progress(),
                        reader.read(
                                context.exchange(),
                                context.exchange().origin(),
                                context.request(),
                                false,
                                context.certificate())));
        if (result.filter(ran -> !(ran.outcome() instanceof Outcome.Passed)).isPresent()) {
            return Optional.empty();
        }
        Login amended = result.map(ran -> context.issuer().withResults(login, ran.progress(), name -> Optional.empty()))
                .orElse(login);
        Optional<User> found;
        try {
            found = login.isOutside()
                    ? Optional.of(new User(login.user(), login.list(Login.GROUPS)))
                    : context.realm().users().find(login.user());
        } catch (SourceUnavailableException e) {
            // A directory that is down ends no login, and prolongs none.
            LOG.warning(LogText.of("A login goes on without its recheck. " + e.getMessage()));
            return context.slot().saveOrShare(login.with(Login.CHECKED_AT, context.now()));
        }
        return found.flatMap(user -> {
            boolean halfSpent = login.isHalfSpent(context.now()) && !login.isOutside();
            boolean changed = !amended.equals(login)
                    || !context.realm()
                            .roles()
                            .roles(user.groups(), login.level())
                            .equals(login.roles());
            if (!changed && !halfSpent && interval == 0) {
                return Optional.of(login);
            }
            Login renewed = changed || halfSpent
                    ? context.issuer().signed(amended, user.groups(), login.level(), Set.of())
                    : login.with(Login.CHECKED_AT, context.now());
            return context.slot().saveOrShare(renewed);
        });
    }

    /** A login through a provider is as its latest refresh says. Until the next is due, this asks nobody. */
    static Optional<Login> atProvider(LoginContext context, Login login) {
        if (!login.isOutside() || context.now() < login.number(Login.DUE_AT)) {
            return Optional.of(login);
        }
        Realm realm = context.realm();
        return Optional.ofNullable(realm.providers().get(login.text(Assemblers.PROVIDER)))
                .flatMap(provider -> realm.grants()
                        .current(
                                provider,
                                login.text(Login.GRANT),
                                Duration.ofSeconds(context.session().timeouts().inactive())))
                .flatMap(current -> {
                    Login refreshed = login.as(current);
                    // Without a refresh token nothing says that the person still exists, so the login ends with its
                    // token.
                    boolean renews = (login.isHalfSpent(context.now())
                                    && current.grant().expiresAt() > context.now())
                            || !current.identity().groups().equals(login.list(Login.GROUPS))
                            || !Stream.of(Login.CLAIMS, Login.USER, Login.ACCESS_TOKEN)
                                    .allMatch(name -> refreshed.text(name).equals(login.text(name)));
                    return context.slot()
                            .saveOrShare(
                                    renews
                                            ? context.issuer()
                                                    .signed(
                                                            refreshed,
                                                            current.identity().groups(),
                                                            login.level(),
                                                            Set.of())
                                            : refreshed);
                });
    }
}

package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.ejb.running.Forecast.Outcome;
import io.gatehouse.ejb.running.Forecast.Step;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.console.Logins;
import io.gatehouse.web.feature.login.realm.Realm;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** What the login and role filters of one chain would say to a user who has just logged in. */
final class AccessForecast implements Logins.AccessCheck {
    private final String user;
    private final boolean secure;
    private final Function<String, Optional<Realm>> realms;
    private Optional<Realm> loggedInTo = Optional.empty();
    private Set<String> groups = Set.of();
    private String level = "";
    private boolean atLoginPage;

    AccessForecast(String user, boolean secure, Function<String, Optional<Realm>> realms) {
        this.user = user;
        this.secure = secure;
        this.realms = realms;
    }

    @Override
    public boolean endsAtLoginPage() {
        return atLoginPage;
    }

    @Override
    public Optional<Step> at(ComponentConfig component) {
        if (!(component instanceof ComponentConfig.Declared filter)) {
            return Optional.empty();
        }
        if (filter.plays(Roles.LOGIN)) {
            return Optional.of(atLogin(filter));
        }
        return Optional.of(filter)
                .filter(any -> filter.className()
                        .equals(SecurityRoleFilter.TYPE.declaration().name()))
                .map(this::atRoleCheck);
    }

    /** Whether these filters would let somebody in who is logged in, if need be after a step-up. */
    static boolean admits(Realm realm, Login login, List<ComponentConfig> filters) {
        AccessForecast forecast = new AccessForecast(login.user(), true, name -> Optional.empty());
        forecast.loggedInTo = Optional.of(realm);
        forecast.groups = login.list(Login.GROUPS);
        forecast.level = login.level();
        return filters.stream()
                .allMatch(filter -> filter.plays(Roles.LOGIN)
                        ? filter.text(DialogueParameters.REALM.name()).equals(Optional.of(realm.name()))
                        : forecast.at(filter)
                                .filter(step -> step.outcome() == Outcome.STOPS)
                                .isEmpty());
    }

    private Step atLogin(ComponentConfig.Declared filter) {
        Realm realm =
                realms.apply(filter.settings().get(DialogueParameters.REALM)).orElseThrow();
        if (!secure && filter.settings().get(DialogueParameters.SECURE)) {
            return step(filter, Outcome.STOPS, "A login needs HTTPS.");
        }
        if (user.isEmpty()) {
            atLoginPage = true;
            return step(filter, Outcome.ASKS, "Asks for a login to the realm " + realm.name() + ".");
        }
        Optional<User> local = realm.users().find(user);
        Optional<OutsideIdentity> outside = local.isPresent()
                ? Optional.empty()
                : realm.grants().named(user, realm.providers().values()).stream()
                        .findFirst();
        Optional<User> found = local.or(() -> outside.map(identity -> new User(user, identity.groups())));
        if (found.isEmpty()) {
            return step(
                    filter,
                    Outcome.STOPS,
                    "The realm " + realm.name() + " has no enabled user '" + user
                            + (realm.providers().isEmpty()
                                    ? "'."
                                    : "', and nobody is logged in through a provider under that name."));
        }
        if (!loggedInTo.map(Realm::name).equals(Optional.of(realm.name()))) {
            level = realm.raised(
                    realm.flow(Method.AUTHENTICATE).orElseThrow().level(), outside.flatMap(OutsideIdentity::level));
        }
        loggedInTo = Optional.of(realm);
        groups = found.get().groups();
        Set<String> roles = realm.roles().roles(groups, level);
        return step(
                filter,
                Outcome.PASSES,
                user + " logs in to the realm " + realm.name()
                        + outside.map(identity -> " through " + identity.provider())
                                .orElse("") + " at the level " + level + ", with "
                        + (roles.isEmpty() ? "no roles." : "the roles " + String.join(", ", roles) + "."));
    }

    private Step atRoleCheck(ComponentConfig.Declared filter) {
        Settings settings = filter.settings();
        Optional<Realm> own = loggedInTo.filter(realm ->
                settings.find(DialogueParameters.REALM).orElse(realm.name()).equals(realm.name()));
        if (own.isEmpty()) {
            return step(filter, Outcome.STOPS, "403: no login to its realm comes before it.");
        }
        Realm realm = own.get();
        List<String> required = settings.get(SecurityRoleFilter.REQUIRED);
        boolean enough = required.isEmpty() || held(realm, level, required).isPresent();
        Optional<String> raised = realm.flows(Method.STEPUP)
                .map(Flow::level)
                .filter(higher -> !enough && SecurityRoleFilter.acquires(settings))
                .filter(higher -> !realm.roles().reaches(level, higher)
                        && held(realm, higher, required).isPresent())
                .findFirst();
        List<String> forbiddenRoles = settings.get(SecurityRoleFilter.FORBIDDEN);
        Optional<String> forbidden = held(realm, level, forbiddenRoles)
                .or(() -> raised.flatMap(higher -> held(realm, higher, forbiddenRoles)));
        if (forbidden.isPresent()) {
            return step(filter, Outcome.STOPS, "403: " + user + " holds the forbidden role " + forbidden.get() + ".");
        }
        if (raised.isPresent()) {
            level = raised.get();
            return step(filter, Outcome.ASKS, "Lets " + user + " in after a step-up to " + level + ".");
        }
        return enough
                ? step(
                        filter,
                        Outcome.PASSES,
                        user + " holds " + held(realm, level, required).orElse("no forbidden role") + ".")
                : step(
                        filter,
                        Outcome.STOPS,
                        "403: " + user + " would need the role " + String.join(" or ", required) + ".");
    }

    private Optional<String> held(Realm realm, String atLevel, List<String> wanted) {
        return wanted.stream()
                .filter(name -> realm.roles().holds(realm.roles().roles(groups, atLevel), atLevel, name))
                .findFirst();
    }

    private static Step step(ComponentConfig filter, Outcome outcome, String why) {
        return new Step(filter.name(), filter.className(), outcome, why);
    }
}

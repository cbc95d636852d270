package io.gatehouse.web.feature.login.realm;

import io.gatehouse.config.auth.FlowConfig;
import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.ejb.identity.SecondFactors;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.users.Revocations;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.users.RoleMapping;
import io.gatehouse.realm.users.Users;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A realm in service.
 *
 * @param directory tells user databases apart: the realm's name, or {@link TotpStore#OWN_USERS}
 * @param revocations present if the users are the gateway's own
 * @param namedRoles those that the configuration's filters ask for or forbid
 */
public record Realm(
        RealmConfig config,
        Users users,
        Map<String, Provider> providers,
        SecondFactors factors,
        Grants grants,
        RoleMapping roles,
        List<Flow> flows,
        Assemblers assemblers,
        String directory,
        Optional<Revocations> revocations,
        Set<String> namedRoles) {

    public String name() {
        return config.name();
    }

    public Optional<Flow> flow(Method method) {
        return flows(method).findFirst();
    }

    /** The weakest level first. */
    public Stream<Flow> flows(Method method) {
        return flows.stream()
                .filter(flow -> flow.method().equals(method.word()))
                .sorted(Comparator.comparingInt(flow -> roles.levels().indexOf(flow.level())));
    }

    /** Marks a user's sessions. */
    public long owner(String user) {
        return StoredSession.ownerOf(
                directory.equals(TotpStore.OWN_USERS) || OutsideIdentity.isId(user) ? user : directory + "\n" + user);
    }

    /** See {@link Revocations#latest}. */
    public long generation() {
        return revocations.map(Revocations::latest).orElse(0L);
    }

    /** Whether the user was disabled or removed, or had their password reset, after a login of that generation. */
    public boolean isRevoked(String user, long generation) {
        return revocations.isPresent() && revocations.get().isRevoked(user, generation);
    }

    /** The stronger of the two. */
    public String raised(String level, Optional<String> other) {
        return other.filter(given -> roles.reaches(given, level)).orElse(level);
    }

    public <T extends Provider> Stream<T> providers(Class<T> type) {
        return providers.values().stream().filter(type::isInstance).map(type::cast);
    }

    /** Its steps of that type, in all flows. */
    public Stream<FlowConfig.Step> steps(FlowConfig.StepType type) {
        return config.flows().stream()
                .flatMap(flow -> flow.stages().stream())
                .flatMap(List::stream)
                .filter(step -> step.type() == type);
    }

    public boolean needsPasskeyToLogIn() {
        return config.flows().stream()
                .filter(flow -> flow.method() == Method.AUTHENTICATE)
                .anyMatch(flow -> flow.stages().stream()
                        .filter(flow::beginsProofWith)
                        .anyMatch(
                                stage -> stage.stream().allMatch(step -> step.type() == FlowConfig.StepType.PASSKEY)));
    }
}

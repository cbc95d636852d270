package io.gatehouse.ejb.admin;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.Throttles;
import io.gatehouse.ejb.identity.IdentitySources;
import io.gatehouse.ejb.identity.Trials;
import io.gatehouse.persistence.grants.OneTimeValues;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapUsers;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.User;
import io.gatehouse.realm.users.Users;
import io.gatehouse.realm.users.Verification;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.EJB;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Tries the providers and directories of the caller's draft, or else of the running configuration. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class SourceAdmin extends AdminBean {
    /** {@code url} is for the administrator's browser. */
    public record Trial(String realm, String provider, String url, Authorization attempt, Trials.Begun begun) {}

    /** Who has come back. */
    public record Found(String user, List<String> groups) {}

    @EJB
    KeyManager keys;

    public Found tryDirectory(String realm, String user, String password) {
        return trying(realm, (auth, config) -> {
            try (LdapDirectory directory = IdentitySources.openDirectory(
                    IdentitySources.of(auth, config.directory().orElseThrow(SourceAdmin::gone)))) {
                directory.probe();
                Users users = new LdapUsers(
                        directory,
                        Throttles.of(database().pool(), database().userDataKey(), realm, Throttle.Limits.USUAL));
                User found = users.find(User.normalise(user))
                        .orElseThrow(() -> new InvalidValueException(
                                "The directory answers, but has nobody named '" + user + "' who may log in."));
                if (!password.isEmpty()
                        && !(users.verify(user, password, Cidr.clientNetwork(CallerAddress.current()))
                                instanceof Verification.Accepted)) {
                    throw new InvalidValueException("The directory has " + found.name()
                            + ", but the password is wrong, or there have been too many attempts.");
                }
                return new Found(found.name(), found.groups().stream().sorted().toList());
            }
        });
    }

    /** {@code redirectUri} is the one that the provider has been told. */
    public Trial begin(String realm, String provider, String redirectUri) {
        Authorization attempt = Authorization.begin(redirectUri, Instant.now().getEpochSecond(), false);
        Trials.Begun begun = trials().begin();
        return new Trial(
                realm,
                provider,
                trying(
                        realm,
                        (auth, config) -> open(auth, config, provider).loginUrl(attempt, begun.state(), List.of())),
                attempt,
                begun);
    }

    /** Nothing while the browser is still at the provider. */
    public Optional<Found> finish(Trial trial) {
        return trials().answer(trial.begun)
                .map(answer -> trying(trial.realm, (auth, config) -> {
                    Provider provider = open(auth, config, trial.provider);
                    OutsideIdentity identity = provider.identify(provider.redeem(trial.attempt, answer));
                    return new Found(
                            identity.name(), identity.groups().stream().sorted().toList());
                }));
    }

    private Trials trials() {
        return new Trials(new OneTimeValues(database().pool(), keys.sessionKey()));
    }

    private Provider open(AuthConfig auth, RealmConfig realm, String name) {
        return IdentitySources.open(
                IdentitySources.ofAny(
                        auth,
                        realm,
                        Optional.ofNullable(realm.providers().get(name)).orElseThrow(SourceAdmin::gone)),
                trials().waiting()::isFirstUse);
    }

    private <T> T trying(String realm, BiFunction<AuthConfig, RealmConfig, T> work) {
        Function<AuthConfig, T> inRealm = auth ->
                work.apply(auth, Optional.ofNullable(auth.realms().get(realm)).orElseThrow(SourceAdmin::gone));
        try {
            return configuration
                    .revisions()
                    .store()
                    .draft(caller())
                    .filter(any -> configuration.revision() > 0)
                    .map(draft -> configuration
                            .revisionSource()
                            .with(
                                    ConfigFiles.unpack(draft.files()),
                                    loaded -> inRealm.apply(loaded.config()
                                            .orElseThrow(() -> new InvalidValueException("Your draft has errors."))
                                            .auth())))
                    .orElseGet(() -> inRealm.apply(configuration.auth().orElseThrow()));
        } catch (RejectedException | SourceUnavailableException e) {
            throw new InvalidValueException(String.valueOf(e.getMessage()));
        }
    }

    private static InvalidValueException gone() {
        return new InvalidValueException("Save it first.");
    }
}

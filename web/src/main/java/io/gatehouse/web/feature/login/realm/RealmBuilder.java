package io.gatehouse.web.feature.login.realm;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.DirectoryConfig;
import io.gatehouse.config.auth.FlowConfig;
import io.gatehouse.config.auth.FlowConfig.Step;
import io.gatehouse.config.auth.FlowConfig.StepType;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.ejb.Throttles;
import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.ejb.identity.IdentitySources;
import io.gatehouse.ejb.identity.SecondFactors;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.grants.GrantStore;
import io.gatehouse.persistence.grants.OneTimeValues;
import io.gatehouse.persistence.users.RealmDirectories;
import io.gatehouse.persistence.users.Revocations;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Unenrolled;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapSettings;
import io.gatehouse.realm.ldap.LdapUsers;
import io.gatehouse.realm.oidc.BearerStep;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.ProviderStep;
import io.gatehouse.realm.steps.BasicStep;
import io.gatehouse.realm.steps.CertificateStep;
import io.gatehouse.realm.steps.ChangePasswordStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.SoapStep;
import io.gatehouse.realm.users.JdbcRealm;
import io.gatehouse.realm.users.RoleMapping;
import io.gatehouse.realm.users.SingleUse;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.UserTables;
import io.gatehouse.realm.users.Users;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.SessionEnds;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.component.UserClasses;
import io.gatehouse.web.core.page.LogText;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** Puts a realm of auth.xml into service. */
final class RealmBuilder {
    private static final Logger LOG = Logger.getLogger(RealmBuilder.class.getName());
    private static final ConnectionPool.Limits POOL = new ConnectionPool.Limits(10, Duration.ofSeconds(5));

    private final Setup setup;
    private final RealmConfig config;
    private final Services services;
    private final String directory;
    private final Users users;
    private final Map<String, Provider> providers = new LinkedHashMap<>();
    private final SecondFactors factors;

    RealmBuilder(Setup setup, RealmConfig config) {
        this.setup = setup;
        this.config = config;
        this.services = setup.services();
        boolean own = hasOwnUsers(config);
        this.directory = own ? TotpStore.OWN_USERS : config.name();

        Settings settings = config.settings();
        Throttle.Limits limits = new Throttle.Limits(
                settings.get(RealmConfig.ACCOUNT_FAILURES),
                settings.get(RealmConfig.ADDRESS_FAILURES),
                settings.get(RealmConfig.LOCK_TIME));
        Throttle throttle =
                Throttles.of(services.database().pool(), services.keys().userDataKey(), directory, limits);
        this.users = config.directory().isPresent()
                ? inDirectory(config.directory().get(), throttle)
                : inDatabase(own, throttle);
        this.factors = own ? secondFactors(TotpStore.OWN_USERS, user -> false) : registeredFactors();
        SingleUse used =
                new OneTimeValues(services.database().pool(), services.keys().sessionKey())::isFirstUse;
        config.providers().forEach((name, provider) -> {
            IdentitySources.Recipe<?> recipe = IdentitySources.ofAny(setup.auth(), config, provider);
            providers.put(name, setup.shared(recipe, Provider.class, () -> IdentitySources.open(recipe, used)));
        });
    }

    private Users inDirectory(DirectoryConfig element, Throttle throttle) {
        IdentitySources.Recipe<LdapSettings> recipe = IdentitySources.of(setup.auth(), element);
        return new LdapUsers(
                setup.shared(recipe, LdapDirectory.class, () -> IdentitySources.openDirectory(recipe)), throttle);
    }

    private Users inDatabase(boolean own, Throttle throttle) {
        ConnectionPool pool = config.database()
                .flatMap(RealmBuilder::address)
                .map(address -> setup.shared(address, ConnectionPool.class, () -> new ConnectionPool(address, POOL)))
                .orElse(services.database().pool());
        return new JdbcRealm(
                Throttles.jdbc(pool),
                config.database()
                        .map(given -> options(given, own))
                        .orElse(new JdbcRealm.Options(UserTables.OWN, StoredPasswords.ANY, true)),
                throttle);
    }

    private static boolean hasOwnUsers(RealmConfig realm) {
        return realm.database()
                .map(given -> !given.isSet(RealmConfig.CONNECT_STRING)
                        && given.get(RealmConfig.USER_TABLE).equals(UserTables.OWN.users()))
                .orElse(realm.directory().isEmpty());
    }

    /** Also for a realm without a totp step, which may have had one. */
    private SecondFactors registeredFactors() {
        RealmDirectories directories = new RealmDirectories(services.database().pool());
        String location = config.database()
                .map(database ->
                        address(database).map(DatabaseAddress::toString).orElse("") + " "
                                + database.get(RealmConfig.USER_TABLE))
                .orElseGet(() ->
                        "ldap " + config.directory().orElseThrow().settings().get(DirectoryConfig.BASE_DN));
        Set<String> inService = setup.auth().realms().values().stream()
                .filter(realm -> !hasOwnUsers(realm))
                .map(RealmConfig::name)
                .collect(Collectors.toSet());
        return secondFactors(directories.register(config.name(), location), user -> {
            Optional<String> orphan = directories.orphanHolding(user, inService);
            orphan.ifPresent(old -> LOG.warning(LogText.of("'" + user + "' of the realm " + config.name()
                    + " is refused: the realm " + old
                    + " is gone, and has an authenticator for that name. Bring it back,"
                    + " or run 'gatehouse user reset-totp' with --realm " + old + ".")));
            return orphan.isPresent();
        });
    }

    private SecondFactors secondFactors(String storedUnder, Predicate<String> orphans) {
        return SecondFactors.of(
                services.database(), services.keys().userDataKey(), storedUnder, users.throttle(), orphans);
    }

    static Optional<DatabaseAddress> address(Settings database) {
        return database.find(RealmConfig.CONNECT_STRING)
                .map(text -> text.startsWith("mariadb:") || text.startsWith("mysql:")
                        ? ConnectStrings.mariaDb(text)
                        : ConnectStrings.postgres(text));
    }

    private static JdbcRealm.Options options(Settings given, boolean own) {
        UserTables tables = new UserTables(
                given.get(RealmConfig.USER_TABLE),
                given.get(RealmConfig.NAME_COLUMN),
                given.get(RealmConfig.PASSWORD_COLUMN),
                given.find(RealmConfig.DISABLED_COLUMN).or(() -> own ? UserTables.OWN.disabled() : Optional.empty()),
                given.get(RealmConfig.GROUP_TABLE),
                given.find(RealmConfig.GROUP_USER_COLUMN).orElse(given.get(RealmConfig.NAME_COLUMN)),
                given.get(RealmConfig.GROUP_COLUMN));
        StoredPasswords passwords = new StoredPasswords(
                given.find(RealmConfig.DIGESTS)
                        .map(names -> names.stream()
                                .filter(name -> !name.equalsIgnoreCase("none"))
                                .toList())
                        .orElse(StoredPasswords.ANY.digests()),
                given.find(RealmConfig.ENCODING)
                        .map(name -> List.of(name.toLowerCase(Locale.ROOT)))
                        .orElse(StoredPasswords.ANY.encodings()));
        return new JdbcRealm.Options(
                tables, passwords, given.isSet(RealmConfig.WRITABLE) ? given.get(RealmConfig.WRITABLE) : own);
    }

    Realm build(Assemblers assemblers) {
        RoleMapping roles = new RoleMapping(
                config.roles().stream()
                        .map(role -> new RoleMapping.Rule(
                                role.get(RealmConfig.ROLE_NAME),
                                Set.copyOf(role.get(RealmConfig.ROLE_GROUPS)),
                                role.find(RealmConfig.LEVEL)))
                        .toList(),
                config.settings().get(RealmConfig.LEVELS));
        List<Flow> flows = config.flows().stream()
                .map(flow -> new Flow(
                        config.name(),
                        flow.method().word(),
                        flow.level(),
                        flow.stages().stream()
                                .map(stage -> stage.stream()
                                        .map(step -> new Flow.Step(logic(step, stage, flow), step.properties()))
                                        .toList())
                                .toList()))
                .toList();
        return new Realm(
                config,
                users,
                Collections.unmodifiableMap(providers),
                factors,
                new Grants(
                        new GrantStore(
                                services.database().pool(), services.keys().sessionKey()),
                        services.clock()),
                roles,
                flows,
                assemblers,
                directory,
                Optional.of(directory).filter(TotpStore.OWN_USERS::equals).map(any -> revocations()),
                setup.registry().namedRoles());
    }

    private Revocations revocations() {
        SessionEnds ends = services.sessionEnds();
        return setup.shared(
                "own users",
                Revocations.class,
                () -> new Revocations(
                        services.database().pool(),
                        (user, generation) -> RevokedSessions.end(ends.stores(), user, generation)));
    }

    private LoginStep logic(Step step, List<Step> stage, FlowConfig flow) {
        Settings settings = step.settings();
        return switch (step.type()) {
            case PASSWORD -> new PasswordStep(users);
            case BASIC -> new BasicStep(users);
            case SOAP -> new SoapStep(users);
            case CERTIFICATE ->
                new CertificateStep(
                        users, ValueTypes.choice(CertificateStep.UserFrom.class).parse(settings.get(Step.USER_FROM)));
            case CHANGEPASSWORD -> new ChangePasswordStep(users, settings.get(Step.MIN_LENGTH));
            case TOTP -> factors.totp(settings.get(Step.ISSUER), unenrolled(step), has(stage, StepType.PASSKEY));
            case PASSKEY ->
                flow.beginsProofWith(stage)
                        ? factors.passkeyAlone(name -> users.find(name).isPresent())
                        : factors.passkey(unenrolled(step), has(stage, StepType.TOTP));
            case OIDC, SAML ->
                new ProviderStep(
                        providerOf(step),
                        step.levelDemandedIn(flow)
                                .map(level -> IdentitySources.levels(requireNonNull(
                                                config.providers().get(settings.get(Step.PROVIDER)))
                                        .reaching(level, config.settings().get(RealmConfig.LEVELS))))
                                .orElse(List.of()));
            case BEARER ->
                new BearerStep(
                        (OpenIdProvider) providerOf(step),
                        settings.get(Step.AUDIENCE),
                        settings.get(Step.SCOPE),
                        settings.get(Step.CACHE_TIME));
            case SET ->
                context -> {
                    context.outputs().putAll(context.settings());
                    return new Outcome.Passed();
                };
            case CLASS ->
                UserClasses.create(
                        settings.get(Step.CLASS),
                        LoginStep.class,
                        setup.closedWithConfiguration(
                                UserClasses.loader(setup.auth().folder())));
        };
    }

    private static Unenrolled unenrolled(Step step) {
        return ValueTypes.choice(Unenrolled.class).parse(step.settings().get(Step.UNENROLLED));
    }

    private static boolean has(List<Step> stage, StepType type) {
        return stage.stream().anyMatch(step -> step.type() == type);
    }

    private Provider providerOf(Step step) {
        return requireNonNull(providers.get(step.settings().get(Step.PROVIDER)));
    }
}

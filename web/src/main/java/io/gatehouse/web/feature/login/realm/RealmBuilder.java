package io.gatehouse.web.feature.login.realm;

import io.gatehouse.config.auth.FlowConfig.Step;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.ejb.StoredTotpSecrets;
import io.gatehouse.ejb.Throttles;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.users.RealmDirectories;
import io.gatehouse.persistence.users.Revocations;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.steps.BasicStep;
import io.gatehouse.realm.steps.CertificateStep;
import io.gatehouse.realm.steps.ChangePasswordStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.SoapStep;
import io.gatehouse.realm.totp.TotpSecrets;
import io.gatehouse.realm.totp.TotpStep;
import io.gatehouse.realm.users.JdbcRealm;
import io.gatehouse.realm.users.RoleMapping;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.UserTables;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.SessionEnds;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.component.UserClasses;
import io.gatehouse.web.core.page.LogText;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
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
    private final JdbcRealm users;
    private final TotpSecrets secrets;

    RealmBuilder(Setup setup, RealmConfig config) {
        this.setup = setup;
        this.config = config;
        this.services = setup.services();
        boolean own = hasOwnUsers(config);
        this.directory = own ? TotpStore.OWN_USERS : config.name();
        ConnectionPool pool = config.database()
                .flatMap(RealmBuilder::address)
                .map(address -> setup.shared(address, ConnectionPool.class, () -> new ConnectionPool(address, POOL)))
                .orElse(services.database().pool());
        Settings settings = config.settings();
        Throttle.Limits limits = new Throttle.Limits(
                settings.get(RealmConfig.ACCOUNT_FAILURES),
                settings.get(RealmConfig.ADDRESS_FAILURES),
                settings.get(RealmConfig.LOCK_TIME));
        this.users = new JdbcRealm(
                Throttles.jdbc(pool),
                config.database()
                        .map(given -> options(given, own))
                        .orElse(new JdbcRealm.Options(UserTables.OWN, StoredPasswords.ANY, true)),
                Throttles.of(services.database().pool(), services.keys().userDataKey(), directory, limits));
        this.secrets = own
                ? new StoredTotpSecrets(secondFactors(TotpStore.OWN_USERS))
                : registeredSecrets(config.database().orElseThrow());
    }

    private static boolean hasOwnUsers(RealmConfig realm) {
        return realm.database()
                .map(given -> !given.isSet(RealmConfig.CONNECT_STRING)
                        && given.get(RealmConfig.USER_TABLE).equals(UserTables.OWN.users()))
                .orElse(true);
    }

    /** Also for a realm without a totp step, which may have had one. */
    private TotpSecrets registeredSecrets(Settings database) {
        RealmDirectories directories = new RealmDirectories(services.database().pool());
        String location = address(database).map(DatabaseAddress::toString).orElse("") + " "
                + database.get(RealmConfig.USER_TABLE);
        Set<String> inService = setup.auth().realms().values().stream()
                .filter(realm -> !hasOwnUsers(realm))
                .map(RealmConfig::name)
                .collect(Collectors.toSet());
        return new StoredTotpSecrets(secondFactors(directories.register(config.name(), location)), user -> {
            Optional<String> orphan = directories.orphanHolding(user, inService);
            orphan.ifPresent(old -> LOG.warning(LogText.of("'" + user + "' of the realm " + config.name()
                    + " is refused: the realm " + old
                    + " is gone, and has an authenticator for that name. Bring it back,"
                    + " or run 'gatehouse user reset-totp' with --realm " + old + ".")));
            return orphan.isPresent();
        });
    }

    private TotpStore secondFactors(String storedUnder) {
        return services.database().secondFactors(services.keys().userDataKey(), storedUnder);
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
                                        .map(step -> new Flow.Step(logic(step), step.properties()))
                                        .toList())
                                .toList()))
                .toList();
        return new Realm(
                config,
                users,
                roles,
                flows,
                assemblers,
                directory,
                Optional.of(directory).filter(TotpStore.OWN_USERS::equals).map(any -> revocations()));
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

    private LoginStep logic(Step step) {
        Settings settings = step.settings();
        return switch (step.type()) {
            case PASSWORD -> new PasswordStep(users);
            case BASIC -> new BasicStep(users);
            case SOAP -> new SoapStep(users);
            case CERTIFICATE ->
                new CertificateStep(
                        users, ValueTypes.choice(CertificateStep.UserFrom.class).parse(settings.get(Step.USER_FROM)));
            case CHANGEPASSWORD -> new ChangePasswordStep(users, settings.get(Step.MIN_LENGTH));
            case TOTP ->
                new TotpStep(
                        secrets,
                        users.throttle(),
                        settings.get(Step.ISSUER),
                        ValueTypes.choice(TotpStep.Unenrolled.class).parse(settings.get(Step.UNENROLLED)),
                        services.clock());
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
}

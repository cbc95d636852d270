package io.gatehouse.web.feature.session;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.NearCache;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.persistence.session.sql.SqlStoreSettings;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** The declarations of the stores that keep sessions in PostgreSQL and in MariaDB. */
final class SqlSessionStoreServlets {
    private static final Logger LOG = Logger.getLogger(SqlSessionStoreServlets.class.getName());
    private static final ValueType<String> TABLE =
            ValueTypes.matching("table name of letters, digits and underscores", "[A-Za-z_]\\w{0,62}");

    private static final Map<String, Parameter<String>> TABLES = new TreeMap<>(Map.of(
            "session", table("SessionsTableName", "session"),
            "attribute", table("AttributesTableName", "attribute"),
            "key_id_map", table("KeyToIdMapTableName", "key_id_map"),
            "conf", table("ConfigurationsTableName", "conf")));
    private static final Parameter<Integer> CONNECTIONS = Parameter.of(
                    "MaxConnections", ValueTypes.integer(10, 10_000), "The most open connections of each node.")
            .byDefault("15");
    private static final Parameter<Duration> PATIENCE = Parameter.of(
                    "MaxConnections.WaitTimeout",
                    ValueTypes.millis(10, 600_000),
                    "How long a request waits for a free connection before it gets 503.")
            .byDefault("5000");
    private static final Parameter<Integer> DELETE_BATCH = Parameter.of(
                    "MaxLimitOnDelete", ValueTypes.integer(1, 10_000), "The most sessions removed in one transaction.")
            .byDefault("500");
    private static final Parameter<Boolean> SKIP_CHECK = Parameter.of(
                    "DisableDatabaseSchemaCheck",
                    ValueTypes.BOOLEAN,
                    "Loads the configuration even if the tables are missing.")
            .byDefault("false");
    private static final List<Parameter<?>> COMMON = ComponentType.join(
            List.copyOf(TABLES.values()),
            List.of(
                    CONNECTIONS,
                    PATIENCE,
                    DELETE_BATCH,
                    SKIP_CHECK,
                    SessionStoreServlet.INACTIVE,
                    SessionStoreServlet.LIFETIME,
                    SessionStoreServlet.MAX_ANONYMOUS,
                    SessionStoreServlet.ANONYMOUS_INACTIVE));

    private static final Parameter<DatabaseAddress> POSTGRES_ADDRESS = Parameter.of(
                    "ConnectString",
                    address("libpq connection string", ConnectStrings::postgres),
                    "The database; the gateway's own if not set.")
            .secret();
    private static final Parameter<Boolean> NEAR_CACHE = Parameter.of(
                    "NearCache", ValueTypes.BOOLEAN, "Answers look-ups from memory while change notifications arrive.")
            .byDefault("true");
    private static final Parameter<Integer> CACHE_SIZE = Parameter.of(
                    "NearCache.MaxEntries",
                    ValueTypes.integer(1, 10_000_000),
                    "The most cached sessions, counted in units of 4 KB.")
            .byDefault("30000");

    private static final Parameter<DatabaseAddress> MARIADB_ADDRESS = Parameter.of(
                    "ConnectString", address("//host:port/database?options", ConnectStrings::mariaDb), "The database.")
            .secret()
            .required();
    private static final Parameter<String> USER = Parameter.of("UserName", ValueTypes.TEXT, "The database user.");
    private static final Parameter<String> PASSWORD = Parameter.of(
                    "Password", ValueTypes.TEXT, "The database user's password.")
            .secret();

    static final ComponentType POSTGRESQL = ComponentType.servlet(
                    "PostgreSQLSessionStoreServlet",
                    "Keeps sessions in PostgreSQL, for all nodes. Timeouts that are not set come from the conf table.",
                    ComponentType.join(List.of(POSTGRES_ADDRESS, NEAR_CACHE, CACHE_SIZE), COMMON),
                    setup -> create(
                            setup,
                            setup.find(POSTGRES_ADDRESS)
                                    .orElse(setup.services().database().pool().address()),
                            setup.get(NEAR_CACHE) ? setup.get(CACHE_SIZE) : 0))
            .playing(Roles.SESSION_STORE, Roles.SQL_STORE)
            .reviewedBy(review -> warnOfOptions(review, POSTGRES_ADDRESS));

    static final ComponentType MYSQL = ComponentType.servlet(
                    "MySQLSessionStoreServlet",
                    "Keeps sessions in MariaDB, for all nodes. Timeouts that are not set come from the conf table.",
                    ComponentType.join(List.of(MARIADB_ADDRESS, USER, PASSWORD), COMMON),
                    setup -> {
                        DatabaseAddress address = setup.get(MARIADB_ADDRESS);
                        DatabaseAddress withUser = setup.find(USER)
                                .map(user -> address.with("user", user))
                                .orElse(address);
                        return create(
                                setup,
                                setup.find(PASSWORD)
                                        .map(password -> withUser.with("password", password))
                                        .orElse(withUser),
                                0);
                    })
            .playing(Roles.SESSION_STORE, Roles.SQL_STORE)
            .reviewedBy(review -> warnOfOptions(review, MARIADB_ADDRESS));

    private SqlSessionStoreServlets() {}

    private static void warnOfOptions(Review review, Parameter<DatabaseAddress> address) {
        review.settings()
                .find(address)
                .ifPresent(given -> given.warnings().forEach(warning -> review.warning(address, warning)));
    }

    private static Parameter<String> table(String name, String usual) {
        return Parameter.of(name, TABLE, "Another name for the " + usual + " table.")
                .byDefault(usual);
    }

    public static ValueType<DatabaseAddress> address(String form, Function<String, DatabaseAddress> parser) {
        return ValueType.of(form, text -> {
            try {
                return parser.apply(text);
            } catch (IllegalArgumentException e) {
                throw new InvalidValueException(String.valueOf(e.getMessage()));
            }
        });
    }

    private static SessionStoreServlet create(Setup setup, DatabaseAddress address, int cacheSize) {
        SqlStoreSettings settings = new SqlStoreSettings(
                address,
                new ConnectionPool.Limits(setup.get(CONNECTIONS), setup.get(PATIENCE)),
                TABLES.entrySet().stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, table -> setup.get(table.getValue()))),
                SessionManagementFilter.applicationId(setup),
                setup.get(SessionStoreServlet.MAX_ANONYMOUS),
                setup.get(DELETE_BATCH));
        SessionStore store = setup.shared(List.of(settings, cacheSize), SessionStore.class, () -> {
            StoreEnvironment environment = SessionStoreServlet.environment(setup);
            SqlSessionStore rows =
                    new SqlSessionStore(settings, setup.services().keys().sessionKey(), environment);
            if (!setup.get(SKIP_CHECK)) {
                check(rows);
            }
            return cacheSize == 0
                    ? rows
                    : new NearCache(rows, new ChangeFeed(address, settings.channel()), cacheSize, environment);
        });
        return new SessionStoreServlet(
                setup.registry().reaped(store),
                setup.find(SessionStoreServlet.INACTIVE),
                setup.find(SessionStoreServlet.LIFETIME),
                setup.get(SessionStoreServlet.ANONYMOUS_INACTIVE),
                Optional.empty());
    }

    /** Missing tables are the operator's mistake and refuse the configuration; a database that is down may come back. */
    private static void check(SqlSessionStore store) {
        try {
            store.checkTables();
        } catch (StoreUnavailableException e) {
            if (e.getCause() instanceof SQLException cause
                    && String.valueOf(cause.getSQLState()).matches("(42|28|3D).*")) {
                store.close();
                throw e;
            }
            LOG.warning(e.getMessage());
        }
    }
}

package io.gatehouse.launcher.home;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.SettingsFile;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Prompts;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that needs the gateway's state. */
public final class StateOptions {
    private final Terminal terminal;

    @Option(
            names = "--home",
            paramLabel = "DIR",
            description = "Holds the embedded database, keys and logs. Default: GATEHOUSE_HOME, else ~/.gatehouse.")
    @Nullable
    Path home;

    @Option(
            names = "--db",
            paramLabel = "URL",
            description =
                    "postgresql://user:password@host/database, instead of the embedded one. Default: GATEHOUSE_DB.")
    @Nullable
    String database;

    public StateOptions(Terminal terminal) {
        this.terminal = terminal;
    }

    /** The process settings, with the options and {@code overrides} in front. Key references follow them from now on. */
    public ProcessSettings settings(Map<String, String> overrides) {
        return settings(overrides, Map.of());
    }

    public ProcessSettings settings(Map<String, String> overrides, Map<String, String> defaults) {
        Map<String, String> given = new HashMap<>(overrides);
        if (home != null) {
            given.put("gatehouse.home", home.toString());
        }
        if (database != null) {
            given.put("gatehouse.db", database);
        }
        Function<String, Optional<String>> source =
                SettingsFile.behind(name -> Optional.ofNullable(given.get(name)).or(() -> terminal.setting(name)));
        ProcessSettings settings =
                ProcessSettings.read(name -> source.apply(name).or(() -> Optional.ofNullable(defaults.get(name))));
        Prompts.keyAccess(settings, terminal).useInProcess();
        return settings;
    }

    /**
     * Works whether or not the gateway is running: the embedded database is started if it is not, and stopped again.
     * Where no gateway has been set up it fails, so that a mistyped --home or --db creates nothing.
     */
    public <T> T withDatabase(Function<GatewayDatabase, T> work) throws IOException {
        return withDatabase(work, missing -> {
            throw new Failure("There is no gateway here: " + missing
                    + ". Check --home and --db. 'gatehouse run', 'apply' or 'user add' sets one up.");
        });
    }

    /** Where no gateway has been set up, {@code otherwise} is told what is missing. */
    public <T> T withDatabase(Function<GatewayDatabase, T> work, Function<String, T> otherwise) throws IOException {
        ProcessSettings settings = settings(Map.of());
        MasterKey masterKey = settings.masterKey();
        boolean hasKey = masterKey.find().isPresent();
        if (settings.database().isEmpty() && !DatabaseAccess.hasEmbedded(settings)) {
            return otherwise.apply(settings.home() + " has no embedded database");
        }
        return withAccess(settings, (address, teardown) -> {
            if (!hasSchema(address)) {
                return otherwise.apply("the database " + address + " has none of its tables");
            }
            if (!hasKey) {
                // If there are sealed keys, this says more: the master key must be brought back.
                MasterKeyCheck.run(address, masterKey);
                return otherwise.apply(masterKey.origin() + " is missing");
            }
            return work.apply(teardown.start(() -> GatewayDatabase.open(address, masterKey)));
        });
    }

    private static boolean hasSchema(DatabaseAddress address) {
        try (Connection connection = address.dataSource().getConnection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT to_regclass('gateway_key') IS NOT NULL")) {
            return row.next() && row.getBoolean(1);
        } catch (SQLException e) {
            throw new StoreUnavailableException("The database " + address + " cannot be reached: " + e.getMessage(), e);
        }
    }

    /** For a command that may be the first: it makes the database and the master key if they are missing. */
    public <T> T withNewOrExistingDatabase(Function<GatewayDatabase, T> work) throws IOException {
        ProcessSettings settings = settings(Map.of());
        return withAccess(
                settings,
                (address, teardown) ->
                        work.apply(teardown.start(() -> GatewayDatabase.open(address, settings.masterKey()))));
    }

    /** Work on a database that need not have the gateway's tables yet. */
    public interface Work {
        void on(DatabaseAddress address) throws IOException, SQLException;
    }

    public void withAddress(Work work) throws IOException, SQLException {
        withAccess(settings(Map.of()), (address, teardown) -> {
            work.on(address);
            return address;
        });
    }

    private interface Use<T, E extends Exception> {
        T of(DatabaseAddress address, Teardown teardown) throws IOException, E;
    }

    private <T, E extends Exception> T withAccess(ProcessSettings settings, Use<T, E> use) throws IOException, E {
        Teardown teardown = new Teardown(terminal.err(), 1);
        try {
            return use.of(teardown.start(() -> DatabaseAccess.open(settings)).address(), teardown);
        } finally {
            teardown.now();
        }
    }
}

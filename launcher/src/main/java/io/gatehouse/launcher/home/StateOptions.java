package io.gatehouse.launcher.home;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.SettingsFile;
import io.gatehouse.launcher.Prompts;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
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

    /** Works whether or not the gateway is running: the embedded database is started if it is not, and stopped again. */
    public <T> T withDatabase(Function<GatewayDatabase, T> work) throws IOException {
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

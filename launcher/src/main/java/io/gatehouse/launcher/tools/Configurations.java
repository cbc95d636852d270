package io.gatehouse.launcher.tools;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.nio.file.Path;

/** Loads a configuration for a command. */
public final class Configurations {
    private Configurations() {}

    public static LoadResult load(Path folder, Terminal terminal) {
        return load(folder, ProcessSettings.read(terminal::setting), terminal);
    }

    public static LoadResult load(Path folder, ProcessSettings settings, Terminal terminal) {
        return loader(settings, terminal).load(folder);
    }

    static ConfigLoader loader(ProcessSettings settings, Terminal terminal) {
        boolean allowExec = settings.allowExec();
        return new ConfigLoader(
                new ComponentCatalog(),
                new Variables(terminal.environment(), allowExec),
                settings.certificates().connectors());
    }

    /** Fails with every finding if there are errors. */
    public static GatewayConfig require(LoadResult result) {
        return result.config().orElseThrow(() -> new Failure("The configuration is refused.\n" + result.report()));
    }
}

package io.gatehouse.launcher.run;

import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code gatehouse run}. Whatever can be checked is checked before anything is made or changed. */
@Command(
        name = "run",
        sortOptions = false,
        description =
                "Runs the gateway. Without --config it serves the active revision, which at first is a demo application.")
public final class RunCommand implements Callable<Integer> {

    @Mixin
    ServeOptions options;

    @Override
    public Integer call() throws IOException, SQLException, InterruptedException {

        Launch launch = new Launch(options.plan(Plan.OWN_LISTENER_DEFAULTS));
        launch.start();
        Thread.currentThread().join();
        return 0;
    }
}

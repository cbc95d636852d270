package io.gatehouse.launcher.install;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.run.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An application server as its maker ships it. */
sealed interface StockServer permits StockPayara, StockWildFly {
    static StockServer in(Path folder) {
        if (Files.isRegularFile(folder.resolve(StockPayara.SETTINGS))) {
            return new StockPayara(folder);
        }
        if (Files.isRegularFile(folder.resolve(StockWildFly.SETTINGS))) {
            return new StockWildFly(folder);
        }
        throw new Failure(folder + " is neither a Payara nor a WildFly: it has no " + StockPayara.SETTINGS + " and no "
                + StockWildFly.SETTINGS + ".");
    }

    /** Once only, so that the copy stays what the operator had before Gatehouse. */
    static void keepOriginal(Path settings) throws IOException {
        PrivateFiles.createOnce(Path.of(settings + ".before-gatehouse"), Files.readAllBytes(settings));
    }

    /** Changes the server's settings whole or not at all. They may be those of an earlier call. */
    void setUp(Plan plan, ListenerStores stores) throws IOException;

    Path deployments();

    Path logs();

    String startCommand();
}

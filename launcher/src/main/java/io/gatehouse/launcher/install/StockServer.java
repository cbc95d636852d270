package io.gatehouse.launcher.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.ListenerSettings;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.run.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.Optional;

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

    /** The settings, the key stores and what the server's own tools write all become the caller's, and private. */
    default Optional<String> warningOfOtherOwner() throws IOException {
        UserPrincipal owner = Files.getOwner(settings());
        // A new file tells who the caller is, also where the user has no name.
        Path probe = Files.createTempFile(requireNonNull(settings().getParent()), ".owner", "");
        try {
            return Files.getOwner(probe).equals(owner)
                    ? Optional.empty()
                    : Optional.of("Warning: " + settings() + " belongs to " + owner.getName()
                            + ", who cannot read what you install. Afterwards give the server's folder and the home to"
                            + " the user who will start it, with chown -R.");
        } finally {
            Files.delete(probe);
        }
    }

    /** Refuses, by reading only, what {@link #setUp} is known to fail on. */
    void check(Plan plan) throws IOException;

    /** Changes the server's settings whole or not at all. They may be those of an earlier call. */
    void setUp(Plan plan, WayIn wayIn) throws IOException;

    Path settings();

    Path deployments();

    Path logs();

    /** What is left for the operator to do. */
    default Optional<String> advice() {
        return Optional.empty();
    }

    String startCommand();

    /** Nothing for a server that has not been set up yet. The first release knew only the container's. */
    default Optional<ListenerSettings.Owner> installedListeners() throws IOException {
        String text = new String(Files.readAllBytes(settings()), ISO_8859_1);
        return Optional.of(
                        text.matches("(?s).*name=\"gatehouse.listeners\"\\s+value=\"gatehouse\".*")
                                ? ListenerSettings.Owner.GATEHOUSE
                                : ListenerSettings.Owner.CONTAINER)
                .filter(any -> text.contains("name=\"gatehouse.home\""));
    }
}

package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.SlotLabel;
import io.gatehouse.launcher.Terminal;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Option;

/** One command of the keybox. */
abstract class Action {
    @Option(
            names = "-batch",
            order = 100,
            description = "Asks nothing. The passphrase comes from PASSPHRASE or a getter.")
    boolean batch;

    @Option(
            names = {"-h", "-help", "--help"},
            usageHelp = true,
            hidden = true)
    boolean help;

    /** Gives the exit code. */
    abstract int run(Keybox box, Terminal terminal) throws IOException;

    /** The exit code if it cannot do its work, instead of the usual one. */
    int exitCodeOnFailure(int usual) {
        return usual;
    }

    /** A command about one label. */
    abstract static class OnLabel extends Action {
        @Option(names = "-slot", paramLabel = "SLOT", description = "Default: DefaultSlot.")
        Optional<String> slot = Optional.empty();

        @Option(names = "-label", paramLabel = "LABEL", description = "Default: DefaultLabel.")
        Optional<String> label = Optional.empty();

        abstract void run(Keybox box, SlotLabel place, Terminal terminal);

        @Override
        final int run(Keybox box, Terminal terminal) {
            run(box, box.place(slot, label), terminal);
            return 0;
        }
    }
}

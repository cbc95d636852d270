package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.store.AccessCommands;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.LabelCommands;
import io.gatehouse.keybox.store.SlotLabel;
import io.gatehouse.launcher.Terminal;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that move a key, or change who can use it. */
final class LabelActions {
    private LabelActions() {}

    abstract static class Moving extends Action.OnLabel {
        @Option(names = "-newslot", paramLabel = "SLOT", description = "Default: the same slot.")
        Optional<String> newSlot = Optional.empty();

        @Option(names = "-newlabel", paramLabel = "LABEL", description = "Default: the same label.")
        Optional<String> newLabel = Optional.empty();

        SlotLabel target(Keybox box, SlotLabel place) {
            return new SlotLabel(
                    newSlot.orElse(place.slot()),
                    newLabel.or(() -> newSlot.map(any -> place.label()))
                            .or(() -> box.operator().ask("New label for " + place + ":"))
                            .orElseThrow(() -> new KeyboxException("Give -newslot or -newlabel.")));
        }
    }

    @Command(description = "Copies a label, with the certificates that it trusts.")
    static final class Clone extends Moving {
        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new LabelCommands(box).copy(place, target(box, place));
        }
    }

    @Command(description = "Gives a label another name or slot.")
    static final class Rename extends Moving {
        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new LabelCommands(box).rename(place, target(box, place));
        }
    }

    @Command(description = "Deletes a label: its key, certificate and request, or a trusted certificate.")
    static final class Delete extends Action.OnLabel {
        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new LabelCommands(box).delete(place);
        }
    }

    @Command(
            description =
                    "Changes the passphrase of all keys in a slot, from PASSPHRASE to NEW_PASSPHRASE or to what you type.")
    static final class Passphrase extends Action.OnLabel {
        @Option(
                names = "-keep",
                description = "Writes getters. The passphrase then changes only if NEW_PASSPHRASE is set.")
        boolean keep;

        @Option(names = "-genpw", description = "Changes to a random passphrase, and writes getters.")
        boolean random;

        @Option(names = "-nokeep", description = "Removes the getters.")
        boolean forget;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            if (forget && (keep || random)) {
                throw new KeyboxException("-nokeep goes with neither -keep nor -genpw.");
            }
            new AccessCommands(box)
                    .passphrase(
                            place.slot(),
                            label,
                            random
                                    ? AccessCommands.Change.RANDOM
                                    : keep
                                            ? AccessCommands.Change.KEEP
                                            : forget ? AccessCommands.Change.FORGET : AccessCommands.Change.CHOSEN);
        }
    }

    @Command(description = "Lets a group or another user use a key. The grant outlives renewals.")
    static final class Access extends Action.OnLabel {
        @Option(names = "-group", paramLabel = "GROUP", description = "May read the key files and run the getter.")
        Optional<String> group = Optional.empty();

        @Option(
                names = "-user",
                paramLabel = "USER",
                description = "Gets a copy of the getter. The encrypted files become readable for all.")
        Optional<String> user = Optional.empty();

        @Option(names = "-nopass", description = "The user gets LABEL_USER_keystore.pem instead, without a passphrase.")
        boolean plain;

        @Option(names = "-reset", description = "Takes back all earlier grants.")
        boolean reset;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new AccessCommands(box).grant(place, group, user, plain, reset);
        }
    }

    @Command(description = "Writes a key without its passphrase, as PKCS#8.")
    static final class Export extends Action.OnLabel {
        enum Format {
            PEM,
            DER
        }

        @Option(names = "-file", required = true, paramLabel = "FILE", description = "Gets the mode 0400.")
        Path file = Path.of("");

        @Option(names = "-owner", paramLabel = "USER", description = "The file's owner. Default: you.")
        Optional<String> owner = Optional.empty();

        @Option(names = "-format", paramLabel = "pem|der", description = "Default: pem.")
        Format format = Format.PEM;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new AccessCommands(box).export(place, file, owner, format == Format.DER);
        }
    }
}

package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.store.ImportOptions;
import io.gatehouse.keybox.store.KeyCommands;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.NewKeyOptions.Flag;
import io.gatehouse.keybox.store.SlotLabel;
import io.gatehouse.launcher.Terminal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The commands that bring keys and certificates into the keybox. */
final class KeyActions {
    private KeyActions() {}

    @Command(description = "Makes a key and a request for its certificate.")
    static final class Request extends Action.OnLabel {
        @Mixin
        KeyOptions.Holder key = new KeyOptions.Holder();

        @Option(names = "-renew", description = "Requests a new certificate for the active key.")
        boolean renew;

        @Option(names = "-rekey", description = "Makes a new key, which replaces the active one at the import.")
        boolean rekey;

        @Option(names = "-replace", description = "Discards a request that is still waiting, and its key.")
        boolean replace;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new KeyCommands(box)
                    .request(place, key.order(Map.of(Flag.RENEW, renew, Flag.REKEY, rekey, Flag.REPLACE, replace)));
        }
    }

    @Command(description = "Makes a key with a self-signed certificate.")
    static final class SelfCertify extends Action.OnLabel {
        @Mixin
        KeyOptions.Holder key = new KeyOptions.Holder();

        @Option(names = "-replace", description = "Overwrites what the label holds.")
        boolean replace;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new KeyCommands(box).selfCertify(place, key.order(Map.of(Flag.REPLACE, replace)));
        }
    }

    @Command(description = "Makes a key without a certificate, and random bytes for symmetric encryption.")
    static final class Generate extends Action.OnLabel {
        @Mixin
        KeyOptions key = new KeyOptions();

        @Option(
                names = "-randsize",
                paramLabel = "BYTES",
                description = "Writes that many random bytes to LABEL_key.bin, and encrypted behind the key.")
        int randomBytes;

        @Option(names = "-replace", description = "Overwrites what the label holds.")
        boolean replace;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            new KeyCommands(box).generate(place, key.order(Map.of(Flag.REPLACE, replace)), randomBytes);
        }
    }

    @Command(
            description =
                    "Imports certificates, and keys, from PEM, DER, PKCS#7, PKCS#12 or JKS. The key finds its slot and label.")
    static final class Import extends Action.OnLabel {
        @Option(
                names = "-file",
                required = true,
                paramLabel = "FILE",
                description = "Its passphrase is IMPORT_PASSPHRASE, if it differs from the slot's.")
        Path file = Path.of("");

        @Option(names = "-alias", paramLabel = "ALIAS", description = "Takes one entry of a key store.")
        Optional<String> alias = Optional.empty();

        @Option(names = "-trust", description = "Trusts all the certificates, also those of nodes and users.")
        boolean trust;

        @Option(
                names = "-replace",
                description =
                        "Overwrites another key or trusted certificate, or a valid certificate with one that is not.")
        boolean replace;

        @Option(names = "-genpw", description = "Keeps the passphrase of an imported key in a getter.")
        boolean keepPassphrase;

        @Override
        void run(Keybox box, SlotLabel place, Terminal terminal) {
            box.importFile(
                    KeyFile.read(file),
                    new ImportOptions(file.toString(), slot, label, alias, trust, replace, keepPassphrase),
                    unlocker(box));
        }
    }

    /** For a file from outside. Whoever sent it could have sent a program along, so no getter beside it runs. */
    static PassphraseSource unlocker(Keybox box) {
        return box.access().withGiven(box.access().secret("IMPORT_PASSPHRASE")).unlocker(List.of());
    }
}

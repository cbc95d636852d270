package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.store.NewKeyOptions;
import io.gatehouse.keybox.store.NewKeyOptions.Flag;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options of commands that make a key. */
class KeyOptions {
    @Option(names = "-keyalg", paramLabel = "RSA|EC", description = "Default: RSA.")
    Optional<KeyType> keyType = Optional.empty();

    @Option(
            names = "-keysize",
            paramLabel = "BITS",
            description = "RSA: up to 8192, by default DefaultKeySize. EC: 256, 384 or 521.")
    Optional<Integer> keySize = Optional.empty();

    @Option(names = "-genpw", description = "Keeps the passphrase in a getter. A new slot gets a random one.")
    boolean keepPassphrase;

    /** {@code flags} says for each whether it is set. */
    NewKeyOptions order(Map<Flag, Boolean> flags) {
        return new NewKeyOptions(
                Optional.empty(),
                Optional.empty(),
                List.of(),
                Optional.empty(),
                keyType,
                keySize,
                Optional.empty(),
                set(flags));
    }

    Set<Flag> set(Map<Flag, Boolean> flags) {
        return Stream.of(Flag.values())
                .filter(flag -> flag == Flag.KEEP_PASSPHRASE ? keepPassphrase : flags.getOrDefault(flag, false))
                .collect(Collectors.toSet());
    }

    /** For a key that gets a name. */
    static class Named extends KeyOptions {
        @Option(
                names = "-subject",
                paramLabel = "NAME",
                description = "CN=host,O=company,C=ch or /C=ch/O=company/CN=host.")
        Optional<String> subject = Optional.empty();

        @Option(
                names = "-cn",
                paramLabel = "NAME",
                description = "The common name alone; the other fields come from keybox.conf.")
        Optional<String> commonName = Optional.empty();

        @Option(
                names = "-days",
                paramLabel = "DAYS",
                description = "The validity. Default: DefaultDays, or DefaultCaDays for a CA.")
        Optional<Integer> days = Optional.empty();

        @Override
        NewKeyOptions order(Map<Flag, Boolean> flags) {
            return new NewKeyOptions(
                    subject, commonName, List.of(), Optional.empty(), keyType, keySize, days, set(flags));
        }
    }

    /** For the key of a node or a person. */
    static final class Holder extends Named {
        @Option(
                names = "-san",
                paramLabel = "NAME",
                split = ",",
                description = "Alternative names: hosts, IP or mail addresses, URIs, or none. Default: the CN.")
        List<String> alternativeNames = new ArrayList<>();

        @Option(names = "-certtype", paramLabel = "TYPE", description = "node (the default), user, enc or sign.")
        Optional<CertificateType> certificateType = Optional.empty();

        @Override
        NewKeyOptions order(Map<Flag, Boolean> flags) {
            return new NewKeyOptions(
                    subject, commonName, alternativeNames, certificateType, keyType, keySize, days, set(flags));
        }
    }
}

package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.Inventory;
import io.gatehouse.keybox.store.KeyCommands;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.KeyboxEntry;
import io.gatehouse.keybox.store.NewKeyOptions;
import io.gatehouse.keybox.store.SlotLabel;
import io.gatehouse.launcher.Terminal;
import jakarta.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that look through the keybox. */
final class ReportActions {
    private ReportActions() {}

    abstract static class Looking extends Action {
        @Option(names = "-slot", paramLabel = "SLOT", description = "Only this slot.")
        Optional<String> slot = Optional.empty();

        @Option(names = "-label", paramLabel = "LABEL", description = "Only this label.")
        Optional<String> label = Optional.empty();

        /** Slots that cannot be read. */
        final List<String> faults = new ArrayList<>();

        List<KeyboxEntry> entries(Keybox box) {
            Inventory inventory = new Inventory(box);
            List<KeyboxEntry> entries =
                    slot.map(inventory::entries).orElseGet(() -> inventory.entries(faults::add)).stream()
                            .filter(entry -> label.orElse(entry.label()).equals(entry.label()))
                            .toList();
            faults.forEach(fault -> box.operator().tell("WARNING: " + fault));
            if (label.isPresent() && entries.isEmpty()) {
                throw new KeyboxException("There is no label '" + Subjects.printable(label.get()) + "'.");
            }
            return entries;
        }
    }

    @Command(description = "Lists the slots, or what they hold.")
    static final class Listing extends Looking {
        @Option(names = "-all", description = "What all slots hold.")
        boolean all;

        @Option(
                names = {"--json", "-json"},
                description = "The entries as JSON.")
        boolean json;

        @Override
        int run(Keybox box, Terminal terminal) {
            if (json) {
                terminal.out().println(EntryText.json(entries(box), box.now()).build());
            } else if (all || slot.isPresent() || label.isPresent()) {
                entries(box).forEach(entry -> terminal.out().println(EntryText.forPeople(entry)));
            } else {
                SortedMap<String, Inventory.SlotKind> slots = new Inventory(box).slots();
                slots.forEach((name, kind) -> terminal.out()
                        .printf(
                                "%-24s %s%n",
                                name,
                                switch (kind) {
                                    case FILES -> "files";
                                    case AUTHORITY -> "files, a CA";
                                    case TOKEN -> "PKCS#11";
                                }));
                terminal.out()
                        .println(
                                slots.isEmpty()
                                        ? "INFO: There is no slot in " + box.folder()
                                        : "NOTE: -slot SLOT or -all shows what they hold.");
            }
            return faults.isEmpty() ? 0 : 1;
        }
    }

    abstract static class Expiry extends Looking {
        @Option(names = "-expiry", paramLabel = "DAYS", description = "How far to look ahead. Default: ExpiryPeriod.")
        Optional<Integer> expiry = Optional.empty();

        int days(Keybox box) {
            if (expiry.filter(days -> days < 0 || days > 99_999).isPresent()) {
                throw new KeyboxException("-expiry is a number of days from 0 to 99999.");
            }
            return expiry.orElse(box.settings().expiryPeriod());
        }

        List<KeyboxEntry> expiring(Keybox box) {
            Instant limit = box.now().plus(Duration.ofDays(days(box)));
            return entries(box).stream()
                    .filter(entry -> endsBefore(entry, limit))
                    .toList();
        }

        static boolean endsBefore(KeyboxEntry entry, Instant time) {
            return entry.certificate()
                    .filter(certificate -> Certificates.end(certificate).isBefore(time))
                    .isPresent();
        }

        void show(KeyboxEntry entry, Keybox box, Terminal terminal) {
            terminal.out()
                    .println("WARNING: This certificate "
                            + (endsBefore(entry, box.now())
                                    ? "has expired"
                                    : "will expire within " + days(box) + " days")
                            + ":\n"
                            + Inventory.describe(
                                    entry.slot(),
                                    entry.label(),
                                    entry.certificate().orElseThrow()) + "\n");
        }
    }

    @Command(
            description =
                    "Finds expiring certificates. Exit code: 0 none, 1 some will expire, 2 some have expired, 3 the check failed.")
    static final class Check extends Expiry {
        private static final List<String> STATES = List.of("OK", "WARNING", "CRITICAL", "UNKNOWN");
        private static final int UNKNOWN = 3;

        @Option(
                names = {"--json", "-json"},
                description = "The result as JSON.")
        boolean json;

        @Override
        int run(Keybox box, Terminal terminal) {
            box.requireExisting();
            List<KeyboxEntry> expiring = expiring(box);
            long expired = expiring.stream()
                    .filter(entry -> endsBefore(entry, box.now()))
                    .count();
            int code = expired > 0 ? 2 : !faults.isEmpty() ? UNKNOWN : expiring.isEmpty() ? 0 : 1;
            if (json) {
                terminal.out()
                        .println(EntryText.json(expiring, box.now())
                                .add("status", STATES.get(code).toLowerCase(Locale.ROOT))
                                .add("days", days(box))
                                .add("faults", Json.createArrayBuilder(faults))
                                .build());
            } else {
                terminal.out()
                        .println(STATES.get(code) + ": " + expired + " expired, " + (expiring.size() - expired)
                                + " expiring within " + days(box) + " days");
                expiring.forEach(entry -> show(entry, box, terminal));
            }
            return code;
        }

        @Override
        int exitCodeOnFailure(int usual) {
            return UNKNOWN;
        }
    }

    @Command(description = "Offers a new key and request for each own certificate that is expiring.")
    static final class RenewExpiring extends Expiry {
        @Override
        int run(Keybox box, Terminal terminal) {
            for (KeyboxEntry entry : expiring(box)) {
                show(entry, box, terminal);
                try {
                    if (entry.kind() == KeyboxEntry.Kind.OWN) {
                        offer(box, new SlotLabel(entry.slot(), entry.label()));
                    }
                } catch (KeyboxException e) {
                    faults.add(entry.label());
                    terminal.err().println("ERROR: " + e.getMessage());
                }
            }
            return faults.isEmpty() ? 0 : 1;
        }

        private static void offer(Keybox box, SlotLabel place) {
            if (new Inventory(box)
                    .entries(place.slot()).stream()
                            .anyMatch(entry -> entry.kind() == KeyboxEntry.Kind.REQUEST
                                    && entry.label().equals(place.label()))) {
                box.operator().tell("NOTE: " + place + " has a request already.");
            } else if (box.operator().confirms("Make a new key and request for " + place + "?", false)) {
                new KeyCommands(box).request(place, NewKeyOptions.of(NewKeyOptions.Flag.REKEY));
            }
        }
    }
}

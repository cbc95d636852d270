package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import io.gatehouse.keybox.store.NewKeyOptions.Flag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One instance of the keybox. The commands are in {@link KeyCommands}, {@link CertificateAuthority}, {@link LabelCommands}, {@link AccessCommands}
 * and {@link Inventory}; those that a program needs most are here. A command that throws {@link KeyboxException} has
 * changed no file.
 */
public final class Keybox {
    public static final String DEFAULT_INSTANCE = "default";

    private final String instance;
    private final Path folder;

    private final KeyAccess access;
    private final Operator operator;
    private final Clock clock;
    private @Nullable KeyboxSettings settings;

    public Keybox(String instance, KeyAccess access, Operator operator, Clock clock) {
        this.instance = instance;
        this.folder = new Instances(access.home()).folder(instance);

        this.access = access;
        this.operator = operator;
        this.clock = clock;
    }

    /** For a program: nobody is asked anything. */
    public static Keybox open(Path home, String instance) {
        KeyAccess process = KeyAccess.ofProcess();
        return new Keybox(
                instance,
                KeyAccess.of(home, process.environment(), process.allowExec()),
                Operator.ABSENT,
                Clock.systemUTC());
    }

    /** Throws if any slot cannot be read. */
    public List<KeyboxEntry> list() {
        return new Inventory(this).entries(fault -> {
            throw new KeyboxException(fault);
        });
    }

    /** Gives the request in PEM. Without a passphrase the slot's getter is used, and a new slot gets one. */
    public String certreq(
            String slot,
            String label,
            String subject,
            List<String> alternativeNames,
            Optional<KeyType> keyType,
            Set<Flag> wanted,
            Optional<String> passphrase) {
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        flags.addAll(wanted);
        if (passphrase.isEmpty() && read(work -> work.slot(slot).keys() instanceof FileKeys keys && keys.isEmpty())) {
            flags.add(Flag.KEEP_PASSPHRASE);
        }
        return new KeyCommands(knowing(passphrase))
                .request(
                        new SlotLabel(slot, label),
                        new NewKeyOptions(
                                Optional.of(subject).filter(text -> !text.isBlank()),
                                Optional.empty(),
                                alternativeNames,
                                Optional.empty(),
                                keyType,
                                Optional.empty(),
                                Optional.empty(),
                                flags));
    }

    /** In PEM. */
    public String pendingRequest(String slot, String label) {
        SlotLabel place = new SlotLabel(slot, label);
        return read(work -> work.slot(slot).read(label, LabelFile.REQUEST))
                .map(bytes -> new String(bytes, US_ASCII))
                .orElseThrow(() -> new KeyboxException(place + " has no request."));
    }

    /** Gives the entries that are new or changed. The passphrase is the file's, the slot's, or both. */
    public List<KeyboxEntry> importFile(byte[] content, ImportOptions order, Optional<String> passphrase) {
        return knowing(passphrase).importFile(content, order, PassphraseSource.with(passphrase));
    }

    /** Gives the entries that are new or changed. */
    public List<KeyboxEntry> importFile(byte[] content, ImportOptions order, PassphraseSource ofFile) {
        Set<SlotLabel> changed = change(work -> new Import(work, content, order, ofFile).run());
        return changed.stream()
                .map(SlotLabel::slot)
                .distinct()
                .flatMap(slot -> new Inventory(this).entries(slot).stream())
                .filter(entry -> changed.stream()
                        .anyMatch(place -> place.slot().equals(entry.slot())
                                && place.label().equals(entry.label())))
                .toList();
    }

    private Keybox knowing(Optional<String> passphrase) {
        return new Keybox(instance, access.withGiven(passphrase), operator, clock);
    }

    /** What is left out comes from the settings. */
    public SlotLabel place(Optional<String> slot, Optional<String> label) {
        return new SlotLabel(
                slot.orElse(settings().text(Attribute.SLOT)),
                label.orElse(settings().text(Attribute.LABEL)));
    }

    public Path folder() {
        return folder;
    }

    public String instance() {
        return instance;
    }

    /** Read when first needed, so that a fault in them does not stop the command that edits them. */
    public KeyboxSettings settings() {
        if (settings == null) {
            settings = new KeyboxSettings(folder.resolve(KeyboxSettings.FILE));
        }
        return settings;
    }

    public KeyAccess access() {
        return access;
    }

    public Operator operator() {
        return operator;
    }

    public Instant now() {
        return clock.instant();
    }

    Instant inDays(Optional<Integer> days, Attribute usual) {
        return now().plus(Duration.ofDays(
                NewKeyOptions.requireDays(days.orElse(settings().number(usual)))));
    }

    boolean hasPassphrase() {
        return access.given().or(() -> access.variable(KeyAccess.VARIABLE)).isPresent();
    }

    /** Takes no lock, so it never waits for a command's questions, and needs no right to write. */
    <T> T read(Function<KeyboxTransaction, T> work) {
        if (new Journal(folder).isInterrupted()) {
            change(any -> true);
        }
        return work.apply(new KeyboxTransaction(this));
    }

    /** For a command that needs something to be there already, and so has no reason to make the instance. */
    <T> T changeExisting(Function<KeyboxTransaction, T> work) {
        requireExisting();
        return change(work);
    }

    public void requireExisting() {
        if (!Files.isDirectory(folder)) {
            throw new KeyboxException("There is no keybox in " + folder + "; handover makes one.");
        }
    }

    <T> T change(Function<KeyboxTransaction, T> work) {
        return change(work, new Journal(folder));
    }

    <T> T change(Function<KeyboxTransaction, T> work, Journal journal) {
        try {
            return InstanceLock.holding(new Instances(access.home()).create(instance), () -> {
                if (journal.undo()) {
                    operator.tell(
                            "WARNING: An earlier command was interrupted half-way. Its changes are undone; give it again.");
                }
                KeyboxTransaction workspace = new KeyboxTransaction(this);
                T result = work.apply(workspace);
                workspace.commit(journal);
                return result;
            });
        } catch (IOException e) {
            throw new KeyboxException("Nothing was changed, because " + folder + " cannot be written: " + e, e);
        }
    }
}

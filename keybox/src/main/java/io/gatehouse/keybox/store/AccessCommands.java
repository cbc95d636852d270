package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.Secrets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.security.PrivateKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The commands that decide who can use a key: passwd, access and exportkey. */
public record AccessCommands(Keybox box) {
    public static final String NEW_VARIABLE = "NEW_PASSPHRASE";

    public enum Change {
        /** To NEW_PASSPHRASE, or to what the operator types. */
        CHOSEN,
        /** Writes a getter. The passphrase changes only if NEW_PASSPHRASE is set. */
        KEEP,
        /** To a random one, with a getter. */
        RANDOM,
        /** Removes the getters; the passphrase changes as for CHOSEN. */
        FORGET
    }

    /** All keys of a slot have one passphrase, so all are changed, and all get or lose their getter. */
    public void passphrase(String slotName, Optional<String> label, Change change) {
        box.changeExisting(work -> {
            Slot slot = label.map(given -> LabelCommands.holder(work, new SlotLabel(slotName, given)))
                    .orElseGet(() -> work.existingSlot(slotName));
            List<String> labels = Inventory.entries(slot).stream()
                    .filter(entry -> entry.kind() != KeyboxEntry.Kind.TRUSTED && Names.isValid(entry.label()))
                    .map(KeyboxEntry::label)
                    .distinct()
                    .toList();
            if (labels.isEmpty()) {
                throw new KeyboxException("The slot '" + slotName + "' has no private key.");
            }
            Optional<String> given = change == Change.RANDOM
                    ? Optional.of(FileKeys.generatedPassphrase())
                    : box.access().secret(NEW_VARIABLE);
            if (slot.keys() instanceof FileKeys keys && (change != Change.KEEP || given.isPresent())) {
                keys.changePassphrase(() -> keys.newPassphrase(given, NEW_VARIABLE));
                work.report("INFO: All keys of the slot '" + slotName + "' have the new passphrase.");
            } else if (change == Change.CHOSEN || change == Change.RANDOM) {
                throw new KeyboxException(
                        "A token's PIN is changed with its vendor's tool. passwd -keep stores it in a getter.");
            }
            for (String each : labels) {
                if (change == Change.FORGET) {
                    slot.grants(each).forgetPassphrase();
                } else if (change != Change.CHOSEN) {
                    slot.grants(each).keep(slot.keys().passphrase());
                    work.report("INFO: The passphrase is kept in " + slot.path(each, LabelFile.GETTER));
                }
            }
            return labels;
        });
    }

    /** {@code plain} gives the user a copy without a passphrase. {@code reset} first takes back all earlier grants. */
    public void grant(SlotLabel place, Optional<String> group, Optional<String> user, boolean plain, boolean reset) {
        if ((plain && user.isEmpty()) || (group.isEmpty() && user.isEmpty() && !reset)) {
            throw new KeyboxException("access needs -group, -user, -user with -nopass, or -reset.");
        }
        box.changeExisting(work -> {
            Slot slot = LabelCommands.holder(work, place);
            String label = place.label();
            if (!slot.isTaken(label) || (plain && slot.chain(label).isEmpty())) {
                throw new KeyboxException(place + " has no private key" + (plain ? " with a certificate." : "."));
            }
            Grants grants = slot.grants(label);
            if (reset) {
                grants.clear();
            }
            group.ifPresent(name -> grants.add(Grants.Kind.GROUP, name));
            user.ifPresent(name -> grants.add(plain ? Grants.Kind.PLAIN : Grants.Kind.USER, name));
            grants.apply();
            if (plain) {
                grants.writePlainCopies(
                        () -> new Credential(slot.fileKeys("-nopass").active(label), slot.chain(label)));
            } else if (user.isPresent()) {
                work.report("WARNING: Every user can now read the encrypted key. Only its passphrase protects it.");
            }
            work.report("INFO: Access to " + place + ": "
                    + String.join(
                            ", ",
                            Stream.concat(Stream.of("owner"), grants.describe().stream())
                                    .toList()));
            if (!grants.describe().isEmpty()) {
                warnOfClosedFolders(work);
            }
            return grants;
        });
    }

    private void warnOfClosedFolders(KeyboxTransaction work) {
        try {
            for (Path folder = box.folder(); folder != null; folder = folder.getParent()) {
                Set<PosixFilePermission> allowed = Files.getPosixFilePermissions(folder);
                if (!allowed.contains(PosixFilePermission.OTHERS_EXECUTE)
                        && !allowed.contains(PosixFilePermission.GROUP_EXECUTE)) {
                    work.report("WARNING: Only its owner can pass through " + folder + ". Others need: chmod o+x "
                            + folder);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes the key without a passphrase, as PKCS#8, readable for the file's owner alone. */
    public void export(SlotLabel place, Path file, Optional<String> owner, boolean der) {
        PrivateKey key = box.read(work -> {
            FileKeys keys = LabelCommands.holder(work, place).fileKeys("exportkey");
            if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                        || file.toAbsolutePath().normalize().startsWith(box.folder())) {
                    throw new KeyboxException(
                            file + " is not a plain file outside the keybox, so it is not overwritten.");
                }
                work.confirm("Overwrite " + file + "?", false);
            }
            return keys.active(place.label());
        });
        Path draft = file.resolveSibling(".draft" + Secrets.randomText(9));
        try {
            try {
                new Permissions(0400, owner, Optional.empty())
                        .create(draft, der ? key.getEncoded() : Pem.write(key).getBytes(US_ASCII));
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new KeyboxException(file + " cannot be written: " + e, e);
        }
        box.operator().tell("INFO: The key of " + place + " is in " + file + ", without a passphrase.");
    }
}

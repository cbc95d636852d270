package io.gatehouse.keybox.store;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;

/** The commands that move what a label holds: clone, rename and delete. */
public record LabelCommands(Keybox box) {
    /** The copy comes with the certificates that were imported with the label, and without its grants. */
    public void copy(SlotLabel from, SlotLabel to) {
        box.changeExisting(work -> {
            copy(holder(work, from), from.label(), target(work, from, to), to.label());
            work.report("INFO: " + to + " is a copy of " + from + ".");
            return to;
        });
    }

    public void rename(SlotLabel from, SlotLabel to) {
        box.changeExisting(work -> {
            Slot source = holder(work, from);
            Slot target = target(work, from, to);
            for (Grants.Kind kind : Grants.Kind.values()) {
                source.grants(from.label())
                        .of(kind)
                        .forEach(account -> target.grants(to.label()).add(kind, account));
            }
            if (source.keys() instanceof TokenKeys token && from.slot().equals(to.slot())) {
                Stream.of(LabelFile.values())
                        .forEach(part -> source.read(from.label(), part)
                                .ifPresent(bytes -> source.write(to.label(), part, () -> bytes)));
                copyTrusted(source, from.label(), source, to.label());
                token.hsm().rename(from.label(), to.label());
            } else {
                copy(source, from.label(), target, to.label());
            }
            source.trust().ofGroup(from.label()).keySet().forEach(source.trust()::remove);
            removeFiles(source, from.label());
            work.report("INFO: " + from + " is now " + to + ".");
            return to;
        });
    }

    /** Certificates that were imported with the label stay trusted under their own labels. */
    public void delete(SlotLabel place) {
        box.changeExisting(work -> {
            Slot slot = holder(work, place);
            work.confirm("Delete " + place + (slot.isTaken(place.label()) ? " with its private key?" : "?"), false);
            if (slot.keys() instanceof TokenKeys token) {
                token.hsm().remove(place.label());
            }
            if (slot.isAuthority(place.label())) {
                slot.files(CertificateAuthority.ISSUED)
                        .forEach(file -> slot.deleteFile(CertificateAuthority.ISSUED + "/" + file));
                slot.trust().ofGroup(place.label()).keySet().forEach(slot.trust()::remove);
                slot.note(CertificateAuthority.CRL_NUMBER, "");
            }
            removeFiles(slot, place.label());
            work.report("INFO: " + place + " is deleted.");
            return place;
        });
    }

    /** The slot, if it has anything under the label. */
    static Slot holder(KeyboxTransaction work, SlotLabel place) {
        Slot slot = work.existingSlot(place.slot());
        List<String> labels = Inventory.entries(slot).stream()
                .map(KeyboxEntry::label)
                .distinct()
                .toList();
        if (!labels.contains(place.label())) {
            throw new KeyboxException("The slot '" + place.slot() + "' has no label '" + place.label() + "'. "
                    + Suggestions.among(place.label(), labels));
        }
        return slot;
    }

    private static Slot target(KeyboxTransaction work, SlotLabel from, SlotLabel to) {
        KeyCommands.requireNoAuthority(work.slot(from.slot()), from);
        Slot slot = work.slot(to.slot());
        if (slot.isTaken(to.label()) || slot.trust().has(to.label())) {
            throw new KeyboxException(to + " exists. Delete it first, or choose another name.");
        }
        return slot;
    }

    private static void copy(Slot source, String label, Slot target, String newLabel) {
        if (source.isTaken(label)) {
            FileKeys keys = source.fileKeys("a copy");
            FileKeys newKeys = target.fileKeys("a copy");
            newKeys.propose(keys.passphrase());
            keys.copy(label, newKeys, newLabel);
            if (source.grants(label).hasOwnGetter()) {
                target.grants(newLabel).keep(newKeys.passphrase());
            } else if (newKeys.passphrase().equals(keys.passphrase())) {
                source.read(label, LabelFile.GETTER).ifPresent(target.grants(newLabel)::writeGetter);
            }
        }
        copyTrusted(source, label, target, newLabel);
    }

    private static void copyTrusted(Slot source, String label, Slot target, String newLabel) {
        SortedMap<String, X509Certificate> trusted = source.trust().ofGroup(label);
        Optional.ofNullable(source.trust().byLabel().get(label))
                .ifPresent(certificate -> trusted.put(label, certificate));
        trusted.forEach((each, certificate) -> target.trust()
                .put(each.equals(label) ? newLabel : target.trust().freeLabel(newLabel), newLabel, certificate));
        if (!trusted.isEmpty()) {
            target.trust().writeStores(newLabel);
        }
    }

    private static void removeFiles(Slot slot, String label) {
        String group = slot.trust().has(label) ? slot.trust().groupOf(label) : label;
        slot.grants(label).clear();
        slot.delete(label, LabelFile.values());
        slot.trust().remove(label);
        Stream.of(group, label).distinct().forEach(slot.trust()::writeStores);
    }
}

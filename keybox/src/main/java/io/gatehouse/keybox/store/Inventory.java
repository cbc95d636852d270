package io.gatehouse.keybox.store;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.AlternativeNames;
import io.gatehouse.keybox.pki.Profile;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.KeyboxEntry.Kind;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a keybox holds. It needs no passphrase. */
public record Inventory(Keybox box) {
    public enum SlotKind {
        FILES,
        AUTHORITY,
        TOKEN
    }

    public SortedMap<String, SlotKind> slots() {
        return box.read(work -> {
            SortedMap<String, SlotKind> kinds = new TreeMap<>();
            work.slots()
                    .forEach(slot -> kinds.put(
                            slot.name(),
                            slot.keys() instanceof TokenKeys
                                    ? SlotKind.TOKEN
                                    : slot.isAuthority(CertificateAuthority.LABEL)
                                            ? SlotKind.AUTHORITY
                                            : SlotKind.FILES));
            return kinds;
        });
    }

    public List<KeyboxEntry> entries(String slot) {
        return box.read(work -> entries(work.existingSlot(slot)));
    }

    /** Those of all slots that can be read. The fault of each other slot goes to {@code faults}. */
    public List<KeyboxEntry> entries(Consumer<String> faults) {
        List<KeyboxEntry> all = new ArrayList<>();
        for (String slot : box.read(KeyboxTransaction::slotNames)) {
            try {
                all.addAll(entries(slot));
            } catch (KeyboxException e) {
                faults.accept("The slot '" + slot + "' cannot be read: " + e.getMessage());
            }
        }
        return all;
    }

    static List<KeyboxEntry> entries(Slot slot) {
        List<KeyboxEntry> entries = new ArrayList<>();
        Map<String, X509Certificate> own = slot.keys().certificates();
        own.forEach((label, certificate) -> entries.add(
                Names.isValid(label)
                        ? entry(
                                slot,
                                label,
                                slot.isAuthority(label) ? Kind.AUTHORITY : Kind.OWN,
                                certificate,
                                Stream.of(
                                                LabelFile.STORE,
                                                LabelFile.STORE_JKS,
                                                LabelFile.STORE_PKCS12,
                                                LabelFile.CERTIFICATE,
                                                LabelFile.GETTER,
                                                LabelFile.CRL)
                                        .map(part -> label + part.ending))
                        : entry(slot, label, Kind.OWN, certificate, Stream.empty())));
        slot.labels(LabelFile.KEY).stream()
                .filter(label -> !own.containsKey(label))
                .forEach(label -> entries.add(new KeyboxEntry(
                        slot.name(),
                        label,
                        Kind.KEY,
                        "",
                        Optional.empty(),
                        List.of(slot.path(label, LabelFile.KEY)),
                        slot.grants(label).describe())));
        slot.labels(LabelFile.REQUEST)
                .forEach(label -> entries.add(new KeyboxEntry(
                        slot.name(),
                        label,
                        Kind.REQUEST,
                        Subjects.text(slot.request(label).orElseThrow().subject()),
                        Optional.empty(),
                        List.of(slot.path(label, LabelFile.REQUEST)),
                        List.of())));
        slot.trust()
                .byLabel()
                .forEach((label, certificate) -> entries.add(entry(
                        slot,
                        label,
                        Kind.TRUSTED,
                        certificate,
                        Stream.of(
                                TrustStore.file(label),
                                TrustStore.store(slot.trust().groupOf(label)),
                                TrustStore.store("")))));
        if (slot.keys() instanceof TokenKeys token) {
            token.trusted()
                    .forEach((label, certificate) ->
                            entries.add(entry(slot, label, Kind.TRUSTED, certificate, Stream.empty())));
        }
        return entries;
    }

    private static KeyboxEntry entry(
            Slot slot, String label, Kind kind, X509Certificate certificate, Stream<String> files) {
        return new KeyboxEntry(
                slot.name(),
                label,
                kind,
                Subjects.textOf(certificate),
                Optional.of(certificate),
                files.filter(slot::has).map(slot::path).toList(),
                kind == Kind.TRUSTED ? List.of() : slot.grants(label).describe());
    }

    /** Several lines, for people. */
    public static String describe(String slot, String label, X509Certificate certificate) {
        List<String> names = Profile.of(certificate).alternativeNames().stream()
                .map(AlternativeNames::text)
                .toList();
        return "Slot/Label  : " + slot + " / " + label
                + "\nSubject     : " + Subjects.textOf(certificate)
                + (names.isEmpty() ? "" : "\nAlt. names  : " + String.join(", ", names))
                + "\nIssuer      : " + Subjects.text(certificate.getIssuerX500Principal())
                + "\nFingerprint : " + Certificates.fingerprint(certificate) + " (SHA-256)"
                + "\nValidity    : " + Certificates.start(certificate) + " - " + Certificates.end(certificate);
    }
}

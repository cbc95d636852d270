package io.gatehouse.keybox.store;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.Subjects;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Finds the labels whose keys the certificates of an import are for. */
final class KeyMatches {
    /** {@code requested} if the certificate answers the label's request. */
    record Match(SlotLabel place, X509Certificate certificate, boolean requested) {}

    private KeyMatches() {}

    static List<Match> find(KeyboxTransaction work, List<X509Certificate> certificates, ImportOptions order) {
        List<Match> all = new ArrayList<>();
        for (Slot slot : work.slots()) {
            Map<String, PublicKey> requests = new TreeMap<>();
            slot.labels(LabelFile.REQUEST)
                    .forEach(label -> requests.put(
                            label, slot.request(label).orElseThrow().key()));
            requests.forEach((label, key) -> latestFor(key, certificates)
                    .ifPresent(found -> all.add(new Match(new SlotLabel(slot.name(), label), found, true))));
            // The files alone are searched unless the slot is named, so that an HSM that is away stops no other import.
            KeyStorage keys = order.slot().equals(Optional.of(slot.name())) ? slot.keys() : new FileKeys(slot);
            keys.certificates().forEach((label, active) -> {
                if (Names.isValid(label) && !slot.isAuthority(label)) {
                    latestFor(active.getPublicKey(), certificates)
                            .ifPresent(found -> all.add(new Match(new SlotLabel(slot.name(), label), found, false)));
                }
            });
        }
        return all;
    }

    /** One match for each key and each label. A request comes before an active key. */
    static List<Match> choose(List<Match> matches) {
        List<Match> chosen = new ArrayList<>();
        for (Match match : matches.stream()
                .sorted(Comparator.comparing(each -> !each.requested))
                .toList()) {
            Optional<Match> rival = chosen.stream()
                    .filter(each -> each.certificate.equals(match.certificate) || each.place.equals(match.place))
                    .findFirst();
            if (rival.isEmpty()) {
                chosen.add(match);
            } else if (rival.get().requested == match.requested) {
                throw new KeyboxException("Both " + rival.get().place + " and " + match.place + " have the key of "
                        + Subjects.textOf(match.certificate) + ". Choose with -slot and -label.");
            }
        }
        return chosen;
    }

    private static Optional<X509Certificate> latestFor(PublicKey key, List<X509Certificate> certificates) {
        return certificates.stream()
                .filter(each -> each.getPublicKey().equals(key))
                .max(Comparator.comparing(Certificates::end));
    }
}

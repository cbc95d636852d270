package io.gatehouse.keybox.store;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.KeyAttachment;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.KeyMatches.Match;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One import. It is planned in full and confirmed before any passphrase is asked for or any file changes. */
final class Import {
    private final KeyboxTransaction work;
    private final ImportOptions order;
    private final byte[] content;
    private final KeyFile file;
    private final List<String> plan = new ArrayList<>();
    private final List<Runnable> steps = new ArrayList<>();
    private final Set<SlotLabel> changed = new LinkedHashSet<>();

    Import(KeyboxTransaction work, byte[] content, ImportOptions order, PassphraseSource unlocker) {
        this.work = work;
        this.order = order;
        this.content = content;
        this.file = KeyFile.parse(content, order.name(), order.alias(), unlocker);
    }

    /** Gives the labels that have changed. */
    Set<SlotLabel> run() {
        SlotLabel named = work.box().place(order.slot(), order.label());
        if (order.trust()) {
            trust(named, file.requireCertificates(), true);
        } else if (file.certificates().isEmpty() && file.keyCount() == 1 && KeyAttachment.isIn(content)) {
            takeBareKey(named);
        } else {
            importByKeys(named);
        }
        if (plan.isEmpty()) {
            work.report("NOTE: The keybox has all of this already.");
            return changed;
        }
        plan.forEach(work.box().operator()::tell);
        work.confirm("Proceed?", true);
        steps.forEach(Runnable::run);
        work.report("INFO: The import is complete.");
        return changed;
    }

    private void importByKeys(SlotLabel named) {
        List<X509Certificate> certificates = file.requireCertificates();
        List<X509Certificate> authorities =
                certificates.stream().filter(Certificates::isAuthority).toList();
        List<Match> anywhere = KeyMatches.find(work, certificates, order);
        List<Match> matches = KeyMatches.choose(
                anywhere.stream().filter(match -> order.allows(match.place())).toList());
        List<X509Certificate> own =
                new ArrayList<>(matches.stream().map(Match::certificate).toList());
        matches.forEach(match -> answer(match, authorities));
        if (matches.isEmpty() && file.keyCount() > 0) {
            own.add(takeKey(named, authorities));
        } else if (matches.isEmpty() && authorities.size() < certificates.size()) {
            throw foreign(
                    certificates.stream()
                            .filter(each -> !authorities.contains(each))
                            .findFirst()
                            .orElseThrow(),
                    anywhere);
        } else if (matches.isEmpty()) {
            trust(named, authorities, order.label().isPresent());
        }
        certificates.stream()
                .filter(each -> !own.contains(each) && !authorities.contains(each))
                .forEach(each -> work.box()
                        .operator()
                        .tell("NOTE: " + Subjects.textOf(each) + " is for another key, and is left out."));
    }

    private KeyboxException foreign(X509Certificate certificate, List<Match> anywhere) {
        return new KeyboxException("The certificate for " + Subjects.textOf(certificate) + " "
                + anywhere.stream()
                        .filter(match -> match.certificate().equals(certificate))
                        .findFirst()
                        .map(match -> "belongs to the key of " + match.place() + ", not to the slot and label given.")
                        .orElse("is for another key: no request or certificate in this keybox matches it.")
                + " To trust it as a peer's, use -trust.");
    }

    /** The key is in the keybox, so one in the file is not looked at. */
    private void answer(Match match, List<X509Certificate> authorities) {
        Slot slot = work.slot(match.place().slot());
        String label = match.place().label();
        List<X509Certificate> chain = chain(slot, label, match.certificate());
        // Importing the old certificate again must not use up a request for its renewal.
        boolean answered = match.requested()
                && !slot.certificates(label + LabelFile.CERTIFICATE.ending).contains(match.certificate());
        if (answered || !slot.chain(label).equals(chain)) {
            activate(
                    match.place(),
                    chain,
                    () -> answered
                            ? slot.keys().requested(label, match.certificate().getPublicKey())
                            : slot.keys().active(label),
                    answered);
        }
        trust(
                match.place(),
                authorities.stream()
                        .filter(each -> !each.equals(match.certificate()))
                        .toList(),
                false);
    }

    private X509Certificate takeKey(SlotLabel place, List<X509Certificate> authorities) {
        if (file.keyCount() > 1) {
            throw new KeyboxException(order.name() + " holds " + file.keyCount()
                    + " private keys. Import one at a time; -alias chooses one in a key store.");
        }
        KeyFile.Unlocked unlocked = unlockFor(place);
        X509Certificate certificate =
                Credential.of(unlocked.key(), file.certificates()).certificate();
        activate(place, chain(work.slot(place.slot()), place.label(), certificate), unlocked::key, true);
        trust(
                place,
                authorities.stream().filter(each -> !each.equals(certificate)).toList(),
                false);
        return certificate;
    }

    private void takeBareKey(SlotLabel place) {
        KeyFile.Unlocked unlocked = unlockFor(place);
        Optional<byte[]> randomKey = KeyAttachment.read(content, unlocked.passphrase());
        plan.add(">>> key with attachment: " + place);
        changed.add(place);
        steps.add(() -> KeyCommands.storeBare(work.slot(place.slot()), place.label(), unlocked.key(), randomKey));
    }

    /** A slot that has no key yet takes over the file's passphrase. */
    private KeyFile.Unlocked unlockFor(SlotLabel place) {
        Slot slot = work.slot(place.slot());
        FileKeys keys = slot.fileKeys("importing a private key");
        KeyCommands.requireNoAuthority(slot, place);
        if (slot.isTaken(place.label()) && !order.replace()) {
            throw new KeyboxException(
                    place + " has another key. Choose a label with -label, or overwrite it with -replace.");
        }
        KeyFile.Unlocked unlocked = file.unlock();
        keys.propose(unlocked.passphrase());
        if (order.keepPassphrase()) {
            steps.add(() -> keys.unlock(place.label(), true));
        }
        return unlocked;
    }

    private List<X509Certificate> chain(Slot slot, String label, X509Certificate leaf) {
        return Certificates.chain(
                leaf,
                Stream.of(file.certificates(), slot.trust().byLabel().values(), slot.chain(label))
                        .flatMap(Collection::stream)
                        .toList());
    }

    private void activate(
            SlotLabel place, List<X509Certificate> chain, Supplier<PrivateKey> key, boolean endingRequest) {
        Slot slot = work.slot(place.slot());
        X509Certificate leaf = chain.get(0);
        plan.add(describe("own certificate", place, leaf));
        if (!isValid(leaf)) {
            if (!order.replace()
                    && slot.keys()
                            .certificate(place.label())
                            .filter(this::isValid)
                            .isPresent()) {
                throw new KeyboxException("The certificate is valid only from " + Certificates.start(leaf) + " to "
                        + Certificates.end(leaf) + ", and " + place
                        + " has one that is valid now. To take it all the same, use -replace.");
            }
            plan.add("WARNING: It is not valid at present.");
        }
        changed.add(place);
        steps.add(() -> {
            slot.activate(place.label(), Credential.of(key.get(), chain));
            if (endingRequest) {
                slot.keys().dropPending(place.label());
                slot.delete(place.label(), LabelFile.REQUEST);
            }
        });
    }

    private boolean isValid(X509Certificate certificate) {
        Instant now = work.box().now();
        return !Certificates.start(certificate).isAfter(now)
                && !Certificates.end(certificate).isBefore(now);
    }

    /** A lone certificate gets the label itself if {@code exactly}; otherwise the label gets a number. */
    private void trust(SlotLabel place, List<X509Certificate> certificates, boolean exactly) {
        Slot slot = work.slot(place.slot());
        TrustStore store = slot.trust();
        String group = place.label();
        Collection<X509Certificate> known = store.ofGroup(group).values();
        List<X509Certificate> fresh =
                certificates.stream().filter(each -> !known.contains(each)).toList();
        boolean unnumbered = exactly
                && order.label().isPresent()
                && certificates.size() == 1
                && !slot.isTaken(group)
                && (order.replace() || !store.has(group));
        String groupBefore = store.groupOf(group);
        for (X509Certificate certificate : fresh) {
            SlotLabel trusted = new SlotLabel(place.slot(), unnumbered ? group : store.freeLabel(group));
            store.put(trusted.label(), group, certificate);
            plan.add(describe("trusted certificate", trusted, certificate));
            changed.add(trusted);
        }
        if (!fresh.isEmpty()) {
            Stream.of(group, unnumbered ? groupBefore : group).distinct().forEach(store::writeStores);
            completeChains(slot);
        }
    }

    /** A CA's certificates may come after the one that it has issued. */
    private void completeChains(Slot slot) {
        slot.labels(LabelFile.CHAIN).stream()
                .map(label -> new SlotLabel(slot.name(), label))
                .filter(place -> !changed.contains(place))
                .forEach(place -> {
                    List<X509Certificate> before = slot.chain(place.label());
                    List<X509Certificate> now = before.isEmpty() ? before : chain(slot, place.label(), before.get(0));
                    if (now.size() > before.size()) {
                        activate(place, now, () -> slot.keys().active(place.label()), false);
                    }
                });
    }

    private static String describe(String what, SlotLabel place, X509Certificate certificate) {
        return ">>> " + what + ":\n" + Inventory.describe(place.slot(), place.label(), certificate);
    }
}

package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.format.EncryptedKeys;
import io.gatehouse.keybox.format.KeyAttachment;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.KeyStores;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.KeyParameters;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keys in files. All keys of a slot have the same passphrase. */
final class FileKeys implements KeyStorage {
    private static final Pattern USABLE_PASSPHRASE = Pattern.compile("[ -~]{4,1000}");

    private final Slot slot;
    private final Map<String, KeyFile.Unlocked> opened = new HashMap<>();
    private @Nullable String passphrase;

    FileKeys(Slot slot) {
        this.slot = slot;
    }

    @Override
    public SortedMap<String, X509Certificate> certificates() {
        SortedMap<String, X509Certificate> found = new TreeMap<>();
        slot.labels(LabelFile.CERTIFICATE)
                .forEach(label -> found.put(label, certificate(label).orElseThrow()));
        return found;
    }

    @Override
    public Optional<X509Certificate> certificate(String label) {
        return slot.certificates(label + LabelFile.CERTIFICATE.ending).stream().findFirst();
    }

    boolean isEmpty() {
        return slot.labels(LabelFile.KEY).isEmpty()
                && slot.labels(LabelFile.NEW_KEY).isEmpty();
    }

    /** Settles the passphrase of a slot that has no key yet, if this one will do. */
    void propose(String candidate) {
        if (passphrase == null
                && isEmpty()
                && USABLE_PASSPHRASE.matcher(candidate).matches()) {
            passphrase = candidate;
        }
    }

    @Override
    public String passphrase() {
        if (passphrase == null) {
            passphrase = isEmpty()
                    ? newPassphrase(
                            slot.work()
                                    .box()
                                    .access()
                                    .given()
                                    .or(() -> slot.work().box().access().secret(KeyAccess.VARIABLE)),
                            KeyAccess.VARIABLE)
                    : slot.labels(LabelFile.KEY).stream()
                            .map(label -> open(label, LabelFile.KEY))
                            .findFirst()
                            .orElseGet(() -> open(slot.labels(LabelFile.NEW_KEY).get(0), LabelFile.NEW_KEY))
                            .passphrase();
        }
        return requireUsable(passphrase);
    }

    /** The given one, or else the one that the operator types twice. */
    String newPassphrase(Optional<String> given, String variable) {
        Function<String, Optional<String>> prompt = slot.work().box().access().prompt();
        return requireUsable(given.or(() -> prompt.apply("New passphrase for the slot '" + slot.name() + "'")
                        .map(typed -> {
                            if (!prompt.apply("The same again").equals(Optional.of(typed))) {
                                throw new KeyboxException("The two passphrases differ.");
                            }
                            return typed;
                        }))
                .orElseThrow(() -> new KeyboxException("The slot '" + slot.name() + "' needs a new passphrase. Set "
                        + variable + ", or use -genpw.")));
    }

    private static String requireUsable(String passphrase) {
        if (!USABLE_PASSPHRASE.matcher(passphrase).matches()) {
            throw new KeyboxException(
                    "A slot's passphrase has from 4 to 1000 ASCII characters; OpenSSL and Java's key stores take no other.");
        }
        return passphrase;
    }

    static String generatedPassphrase() {
        return HexFormat.of().formatHex(Secrets.randomBytes(24));
    }

    private KeyFile.Unlocked open(String label, LabelFile part) {
        return opened.computeIfAbsent(label + part.ending, file -> {
            byte[] bytes = slot.read(file)
                    .orElseThrow(() -> new KeyboxException(new SlotLabel(slot.name(), label) + " has no key."));
            // Whatever is kept for one label opens them all.
            List<Path> named = Stream.of(
                            Stream.of(label),
                            slot.labels(LabelFile.GETTER).stream(),
                            slot.labels(LabelFile.KEY).stream())
                    .flatMap(labels -> labels)
                    .distinct()
                    .flatMap(each -> Stream.of(
                                    LabelFile.STORE, LabelFile.KEY, LabelFile.STORE_PKCS12, LabelFile.STORE_JKS)
                            .map(kind -> slot.path(each, kind)))
                    .toList();
            KeyAccess access = slot.work().box().access();
            KeyAccess knowing = passphrase == null ? access : access.withGiven(Optional.of(passphrase));
            KeyFile.Unlocked key = KeyFile.parse(
                            bytes, new SlotLabel(slot.name(), label).toString(), knowing.unlocker(named))
                    .unlock();
            if (passphrase == null && !key.passphrase().isEmpty()) {
                passphrase = key.passphrase();
            }
            return key;
        });
    }

    @Override
    public void unlock(String label, boolean keeping) {
        if (keeping) {
            propose(generatedPassphrase());
            slot.grants(label).keep(passphrase());
        } else {
            passphrase();
        }
    }

    @Override
    public KeyPair createPending(String label, KeyParameters shape) {
        KeyPair keys = shape.generate();
        storePending(label, keys.getPrivate());
        return keys;
    }

    void storePending(String label, PrivateKey key) {
        storeKey(label, key, List.of(LabelFile.NEW_KEY, LabelFile.NEW_KEY_DER, LabelFile.NEW_KEY_PKCS8), "");
    }

    /** A key without a certificate. The random bytes are kept plain, and encrypted behind the key. */
    String storeActive(String label, PrivateKey key, Optional<byte[]> randomKey) {
        String attachment =
                randomKey.map(bytes -> KeyAttachment.write(bytes, passphrase())).orElse("");
        randomKey.ifPresent(bytes -> slot.write(label, LabelFile.RANDOM_KEY, () -> bytes));
        return storeKey(label, key, List.of(LabelFile.KEY, LabelFile.KEY_DER, LabelFile.KEY_PKCS8), attachment);
    }

    /** The first part is PEM, which is also returned, and the others are DER. */
    private String storeKey(String label, PrivateKey key, List<LabelFile> parts, String attachment) {
        byte[] der = EncryptedKeys.encrypt(key, passphrase());
        String pem = PemBlock.of(EncryptedKeys.LABEL, der).text();
        parts.forEach(part ->
                slot.write(label, part, () -> part.format.equals("pem") ? (pem + attachment).getBytes(US_ASCII) : der));
        opened.put(label + parts.get(0).ending, new KeyFile.Unlocked(key, passphrase()));
        // The slot's passphrase is on the disk anyway, and a server looks for the getter of its own label.
        if (!slot.has(label, LabelFile.GETTER)
                && slot.labels(LabelFile.GETTER).stream()
                        .anyMatch(other -> slot.grants(other).hasOwnGetter())) {
            slot.grants(label).keep(passphrase());
        }
        return pem;
    }

    Optional<PrivateKey> pending(String label) {
        return slot.has(label, LabelFile.NEW_KEY)
                ? Optional.of(open(label, LabelFile.NEW_KEY).key())
                : Optional.empty();
    }

    @Override
    public PrivateKey requested(String label, PublicKey key) {
        return pending(label).orElseGet(() -> active(label));
    }

    @Override
    public PrivateKey active(String label) {
        return open(label, LabelFile.KEY).key();
    }

    @Override
    public void activate(String label, Credential credential) {
        String key = storeActive(label, credential.key(), slot.read(label, LabelFile.RANDOM_KEY));
        slot.write(label, LabelFile.STORE, () -> (key + Pem.write(credential.chain())).getBytes(US_ASCII));
        slot.write(label, LabelFile.STORE_PKCS12, () -> KeyStores.ofKey("PKCS12", label, credential, passphrase()));
        slot.write(label, LabelFile.STORE_JKS, () -> KeyStores.ofKey("JKS", label, credential, passphrase()));
        slot.grants(label).writePlainCopies(() -> credential);
    }

    @Override
    public void dropPending(String label) {
        slot.delete(label, LabelFile.NEW_KEY, LabelFile.NEW_KEY_DER, LabelFile.NEW_KEY_PKCS8);
    }

    /** Writes the label's keys, certificate and request under a label of this or another slot. */
    void copy(String label, FileKeys target, String newLabel) {
        pending(label).ifPresent(key -> target.storePending(newLabel, key));
        slot.read(label, LabelFile.REQUEST)
                .ifPresent(request -> target.slot.write(newLabel, LabelFile.REQUEST, () -> request));
        if (slot.has(label, LabelFile.KEY)) {
            List<X509Certificate> chain = slot.chain(label);
            Optional<byte[]> randomKey = slot.read(label, LabelFile.RANDOM_KEY);
            if (chain.isEmpty()) {
                target.storeActive(newLabel, active(label), randomKey);
            } else {
                randomKey.ifPresent(bytes -> target.slot.write(newLabel, LabelFile.RANDOM_KEY, () -> bytes));
                target.slot.activate(newLabel, new Credential(active(label), chain));
            }
        }
    }

    /** Opens every key, and only then asks for the new passphrase. */
    void changePassphrase(Supplier<String> changed) {
        slot.labels(LabelFile.KEY).forEach(this::active);
        slot.labels(LabelFile.NEW_KEY).forEach(this::pending);
        passphrase = changed.get();
        for (String label : labels()) {
            copy(label, this, label);
            if (slot.grants(label).hasOwnGetter()) {
                slot.grants(label).keep(passphrase());
            } else if (slot.has(label, LabelFile.GETTER)) {
                slot.work()
                        .report("WARNING: " + slot.path(label, LabelFile.GETTER)
                                + " is not the keybox's own. Make it print the new passphrase.");
            }
        }
    }

    /** Those with a key, active or pending. */
    List<String> labels() {
        return Stream.concat(slot.labels(LabelFile.KEY).stream(), slot.labels(LabelFile.NEW_KEY).stream())
                .distinct()
                .toList();
    }
}

package io.gatehouse.keybox.store;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pkcs11.Hsm;
import io.gatehouse.keybox.pkcs11.Pkcs11Address;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.Subjects;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keys in an HSM. The token says which certificates there are; the slot's folder has requests and public copies. */
final class TokenKeys implements KeyStorage {
    private final Slot slot;
    private final Pkcs11Address address;
    private @Nullable Hsm hsm;

    TokenKeys(Slot slot, Pkcs11Address address) {
        this.slot = slot;
        this.address = address;
    }

    Hsm hsm() {
        if (hsm == null) {
            List<Path> named = Stream.concat(slot.labels(LabelFile.GETTER).stream(), Stream.of("token"))
                    .map(label -> slot.path(label, LabelFile.STORE))
                    .toList();
            hsm = new Hsm(address, slot.work().box().access(), named);
        }
        return hsm;
    }

    /** Certificates that have no key in the token. */
    SortedMap<String, X509Certificate> trusted() {
        return byLabel(false);
    }

    @Override
    public SortedMap<String, X509Certificate> certificates() {
        return byLabel(true);
    }

    private SortedMap<String, X509Certificate> byLabel(boolean own) {
        SortedMap<String, X509Certificate> found = new TreeMap<>();
        hsm().certificates(false).stream()
                .filter(held -> held.own() == own)
                .forEach(held -> found.putIfAbsent(Subjects.printable(held.label()), held.certificate()));
        return found;
    }

    @Override
    public void unlock(String label, boolean keeping) {
        String pin = passphrase();
        if (keeping) {
            slot.grants(label).keep(pin);
        }
    }

    @Override
    public KeyPair createPending(String label, KeyParameters shape) {
        KeyPair keys = hsm().generatePending(label, shape);
        // The key of the request before is needed until the new request is on the disk.
        slot.work().afterwards(() -> hsm().keepPending(label, Optional.of(Hsm.idOf(keys.getPublic()))));
        return keys;
    }

    @Override
    public PrivateKey requested(String label, PublicKey key) {
        return hsm().key(idOf(label, key));
    }

    @Override
    public PrivateKey active(String label) {
        X509Certificate certificate = certificate(label)
                .orElseThrow(() ->
                        new KeyboxException(new SlotLabel(slot.name(), label) + " has no key with a certificate."));
        return requested(label, certificate.getPublicKey());
    }

    /** A key that another tool made has the id that its certificate has. */
    private String idOf(String label, PublicKey key) {
        return hsm().certificates(false).stream()
                .filter(held -> held.own()
                        && held.label().equals(label)
                        && held.certificate().getPublicKey().equals(key))
                .map(Hsm.Held::id)
                .findFirst()
                .orElseGet(() -> Hsm.idOf(key));
    }

    @Override
    public void activate(String label, Credential credential) {
        hsm().activate(label, idOf(label, credential.certificate().getPublicKey()), credential.certificate());
    }

    @Override
    public void dropPending(String label) {
        slot.work().afterwards(() -> hsm().keepPending(label, Optional.empty()));
    }

    @Override
    public String passphrase() {
        return hsm().provenPin();
    }
}

package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.pki.Issuer;
import io.gatehouse.keybox.pki.Profile;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import io.gatehouse.keybox.store.NewKeyOptions.Flag;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.RSAPublicKeySpec;
import java.util.List;
import java.util.Optional;

/** The commands that make keys: certreq, selfcert and genkey. */
public record KeyCommands(Keybox box) {
    private static final int MAX_RANDOM_BYTES = 65_536;

    /** Gives the request in PEM. An active key stays in use until the certificate is imported. */
    public String request(SlotLabel place, NewKeyOptions order) {
        return box.change(work -> {
            Slot slot = work.slot(place.slot());
            String label = place.label();
            requireRoom(slot, place, order);
            slot.keys().unlock(label, order.has(Flag.KEEP_PASSPHRASE));
            Optional<X509Certificate> active = slot.keys().certificate(label);
            Optional<CertificateRequest> pending = slot.request(label);
            Profile profile = order.profile(
                    box,
                    active.map(Profile::of)
                            .or(() -> pending.map(request ->
                                    new Profile(request.subject(), request.alternativeNames(), CertificateType.NODE))));
            KeyPair keys = order.has(Flag.RENEW)
                    ? activeKeys(slot, label)
                    : slot.keys()
                            .createPending(
                                    label,
                                    order.shape(
                                            work,
                                            active.map(X509Certificate::getPublicKey)
                                                    .or(() -> pending.map(CertificateRequest::key))));
            String request = CertificateRequest.write(
                    profile, keys, order.days().or(() -> box.settings().changed(Attribute.VALIDITY)));
            slot.write(label, LabelFile.REQUEST, () -> request.getBytes(US_ASCII));
            work.report("INFO: The request for " + Subjects.text(profile.subject()) + " is in "
                    + slot.path(label, LabelFile.REQUEST));
            if (!order.has(Flag.RENEW)) {
                work.report("NOTE: The new key stays inactive until its certificate is imported.");
            }
            return request;
        });
    }

    private static void requireRoom(Slot slot, SlotLabel place, NewKeyOptions order) {
        boolean active = slot.has(place.label(), LabelFile.KEY)
                || slot.keys().certificate(place.label()).isPresent();
        boolean succeeding = order.has(Flag.RENEW) || order.has(Flag.REKEY);
        requireNoAuthority(slot, place);
        if (succeeding && !active) {
            throw new KeyboxException(place + " has no active key to renew or replace.");
        }
        if (!order.has(Flag.REPLACE) && slot.has(place.label(), LabelFile.REQUEST)) {
            throw new KeyboxException(
                    place
                            + " has a request that waits for its certificate. Import that, or discard the request with -replace.");
        }
        if (!order.has(Flag.REPLACE) && !succeeding && slot.isTaken(place.label())) {
            throw new KeyboxException(place + " exists. Use -renew to keep its key, or -rekey for a new one.");
        }
    }

    static void requireNoAuthority(Slot slot, SlotLabel place) {
        if (slot.isAuthority(place.label())) {
            throw new KeyboxException(
                    place + " is the key of a CA. It can only be deleted, and another made with cacreate.");
        }
    }

    private static KeyPair activeKeys(Slot slot, String label) {
        PrivateKey key = slot.keys().active(label);
        slot.keys().dropPending(label);

        return new KeyPair(
                slot.keys()
                        .certificate(label)
                        .map(X509Certificate::getPublicKey)
                        .orElseGet(() -> publicHalf(key)),
                key);
    }

    private static PublicKey publicHalf(PrivateKey key) {
        try {
            if (key instanceof RSAPrivateCrtKey rsa) {
                return KeyFactory.getInstance("RSA")
                        .generatePublic(new RSAPublicKeySpec(rsa.getModulus(), rsa.getPublicExponent()));
            }
            throw new KeyboxException("Of keys without a certificate, only RSA keys can be renewed. Use -rekey.");
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("The key is damaged.", e);
        }
    }

    /** The certificate is active at once, and is also trusted under its label. */
    public void selfCertify(SlotLabel place, NewKeyOptions order) {
        box.change(work -> {
            Slot slot = work.slot(place.slot());
            String label = place.label();
            requireFree(slot, place, order);
            slot.keys().unlock(label, order.has(Flag.KEEP_PASSPHRASE));
            Optional<X509Certificate> before = slot.keys().certificate(label);
            Profile profile = order.profile(box, before.map(Profile::of));
            KeyPair keys =
                    slot.keys().createPending(label, order.shape(work, before.map(X509Certificate::getPublicKey)));
            X509Certificate certificate =
                    Issuer.selfSigned(profile, keys, box.now(), box.inDays(order.days(), Attribute.VALIDITY));
            install(slot, label, new Credential(keys.getPrivate(), List.of(certificate)));
            work.report("INFO: " + place + " has a self-signed certificate for " + Subjects.textOf(certificate));
            return certificate;
        });
    }

    /** For a pending key whose certificate was made here. */
    static void install(Slot slot, String label, Credential credential) {
        slot.activate(label, credential);
        slot.keys().dropPending(label);
        slot.delete(label, LabelFile.REQUEST);
        slot.trust().put(label, label, credential.certificate());
        credential.chain().stream()
                .skip(1)
                .forEach(issuer -> slot.trust().put(slot.trust().freeLabel(label), label, issuer));
        slot.trust().writeStores(label);
    }

    /** A key without a certificate, and with it that many random bytes, if more than none. */
    public void generate(SlotLabel place, NewKeyOptions order, int randomBytes) {
        if (randomBytes < 0 || randomBytes > MAX_RANDOM_BYTES) {
            throw new KeyboxException("-randsize is a number of bytes up to " + MAX_RANDOM_BYTES + ".");
        }
        box.change(work -> {
            Slot slot = work.slot(place.slot());
            FileKeys keys = slot.fileKeys("genkey");
            requireFree(slot, place, order);
            keys.unlock(place.label(), order.has(Flag.KEEP_PASSPHRASE));
            KeyPair made = order.shape(work, Optional.empty()).generate();
            storeBare(
                    slot,
                    place.label(),
                    made.getPrivate(),
                    Optional.of(randomBytes).filter(count -> count > 0).map(Secrets::randomBytes));
            work.report("INFO: The key is in " + slot.path(place.label(), LabelFile.KEY));
            return made;
        });
    }

    /** In place of all that the label had. */
    static void storeBare(Slot slot, String label, PrivateKey key, Optional<byte[]> randomKey) {
        FileKeys keys = slot.fileKeys("a key without a certificate");
        keys.passphrase();
        keys.dropPending(label);
        slot.delete(
                label,
                LabelFile.REQUEST,
                LabelFile.RANDOM_KEY,
                LabelFile.CERTIFICATE,
                LabelFile.CERTIFICATE_DER,
                LabelFile.CHAIN,
                LabelFile.STORE,
                LabelFile.STORE_PKCS12,
                LabelFile.STORE_JKS);
        slot.grants(label).deletePlainCopies();
        keys.storeActive(label, key, randomKey);
    }

    private static void requireFree(Slot slot, SlotLabel place, NewKeyOptions order) {
        requireNoAuthority(slot, place);
        if (!order.has(Flag.REPLACE)
                && (slot.isTaken(place.label()) || slot.trust().has(place.label()))) {
            throw new KeyboxException(place + " exists. Choose another label, or overwrite it with -replace.");
        }
    }
}

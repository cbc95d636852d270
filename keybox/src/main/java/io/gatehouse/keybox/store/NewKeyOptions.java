package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.AlternativeNames;
import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.pki.Profile;
import io.gatehouse.keybox.pki.Subjects;
import java.security.PublicKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.asn1.x500.X500Name;

/** What a new key and its request or certificate are to be. What is left out comes from the certificate before, or the settings. */
public record NewKeyOptions(
        Optional<String> subject,
        Optional<String> commonName,
        List<String> alternativeNames,
        Optional<CertificateType> certificateType,
        Optional<KeyType> keyType,
        Optional<Integer> keySize,
        Optional<Integer> days,
        Set<Flag> flags) {

    public enum Flag {
        /** A new request for the active key. */
        RENEW,
        /** A new key beside the active one. */
        REKEY,
        /** What is in the way may go. */
        REPLACE,
        /** The passphrase is kept in a getter, and is random if the slot has none yet. */
        KEEP_PASSPHRASE
    }

    public NewKeyOptions {
        if (subject.isPresent() && commonName.isPresent()) {
            throw new KeyboxException("Give either -subject or -cn.");
        }
        if (flags.contains(Flag.RENEW) && (flags.contains(Flag.REKEY) || keyType.isPresent() || keySize.isPresent())) {
            throw new KeyboxException("-renew keeps the key, so it goes with neither -rekey nor a key's type or size.");
        }
        if (certificateType.equals(Optional.of(CertificateType.CA))) {
            throw new KeyboxException("A CA is made with cacreate.");
        }
        // Refused before anybody has typed a passphrase.
        days.ifPresent(NewKeyOptions::requireDays);
        subject.ifPresent(Subjects::parse);
        AlternativeNames.parse(alternativeNames);
    }

    /** Nothing but the flags. */
    public static NewKeyOptions of(Flag... flags) {
        return new NewKeyOptions(
                Optional.empty(),
                Optional.empty(),
                List.of(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Set.of(flags));
    }

    static int requireDays(int days) {
        if (days < 1 || days > 99_999) {
            throw new KeyboxException("The days are a number from 1 to 99999, not " + days + ".");
        }
        return days;
    }

    boolean has(Flag flag) {
        return flags.contains(flag);
    }

    KeyParameters shape(KeyboxTransaction work, Optional<PublicKey> before) {
        Optional<KeyParameters> inherited =
                before.flatMap(KeyParameters::of).filter(shape -> keyType.orElse(shape.type()) == shape.type());
        KeyType type = inherited.map(KeyParameters::type).or(() -> keyType).orElse(KeyType.RSA);
        int usual = type == KeyType.EC ? 256 : work.box().settings().number(KeyboxSettings.Attribute.KEY_SIZE);
        KeyParameters shape = new KeyParameters(
                type,
                keySize.orElse(
                        Math.max(usual, inherited.map(KeyParameters::bits).orElse(0))));
        if (shape.isWeak()) {
            work.report("WARNING: A " + shape + " key is weak. Most peers want at least 2048 bits.");
        }
        return shape;
    }

    /** Shows the subject for confirmation. */
    Profile profile(Keybox box, Optional<Profile> before) {
        DefaultSubject usual = new DefaultSubject(box.settings());
        X500Name name = usual.confirmed(
                subject.map(Subjects::parse)
                        .or(() -> commonName.map(usual::named))
                        .or(() -> before.map(Profile::subject))
                        .orElseGet(usual::ofHost),
                box.operator());
        CertificateType type =
                certificateType.or(() -> before.map(Profile::type)).orElse(CertificateType.NODE);
        return new Profile(
                name,
                !alternativeNames.isEmpty()
                        ? AlternativeNames.parse(alternativeNames)
                        : before.filter(profile -> profile.subject().equals(name))
                                .map(Profile::alternativeNames)
                                .filter(names -> !names.isEmpty())
                                .orElseGet(() -> AlternativeNames.usualFor(name, type)),
                type);
    }
}

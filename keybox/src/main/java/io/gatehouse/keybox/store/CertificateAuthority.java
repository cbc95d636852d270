package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.format.Ldif;
import io.gatehouse.keybox.pki.AlternativeNames;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.pki.Issuer;
import io.gatehouse.keybox.pki.Profile;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import java.math.BigInteger;
import java.security.KeyPair;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.GeneralName;

/** A small CA in the slot of its name: cacreate, sign, revoke and gencrl. */
public record CertificateAuthority(Keybox box, String name) {
    public static final String USUAL_NAME = "NevisBoxCA";
    static final String LABEL = "ca";
    static final String ISSUED = "issued";
    static final String CRL_NUMBER = "crlnumber";
    private static final String FORMAT = "# Revoked certificates, format 1: serial number and time";

    /** {@code parent} names the CA that signs this one's certificate; without it, it is a root. */
    public void create(NewKeyOptions order, Optional<String> parent) {
        box.change(work -> create(work, order, parent));
    }

    private Slot create(KeyboxTransaction work, NewKeyOptions order, Optional<String> parent) {
        Slot slot = work.slot(name);
        if (slot.isTaken(LABEL) || slot.trust().has(LABEL)) {
            throw new KeyboxException("The CA '" + name + "' exists.");
        }
        Profile profile = new Profile(
                order.subject()
                        .map(Subjects::parse)
                        .orElseGet(() -> new DefaultSubject(box.settings())
                                .named(order.commonName().orElse(name))),
                List.of(),
                CertificateType.CA);
        Optional<Slot> above = parent.map(other -> existing(work, other));
        Instant end = box.inDays(order.days(), Attribute.CA_DAYS);
        slot.keys().unlock(LABEL, order.has(NewKeyOptions.Flag.KEEP_PASSPHRASE));
        KeyPair keys = slot.keys().createPending(LABEL, order.shape(work, Optional.empty()));
        KeyCommands.install(
                slot,
                LABEL,
                new Credential(
                        keys.getPrivate(),
                        above.map(issuer -> issue(issuer, profile, keys.getPublic(), end))
                                .orElseGet(() -> List.of(Issuer.selfSigned(profile, keys, box.now(), end)))));
        writeRevoked(slot, Map.of());
        work.report("INFO: The CA " + Subjects.text(profile.subject()) + " is made. Its certificate is "
                + slot.path(LABEL, LabelFile.CERTIFICATE));
        return slot;
    }

    /**
     * Gives the certificate and its chain. Of the request's extensions only the alternative names are taken. The
     * first use makes the CA, unless it has an unusual name while others exist: that is more likely a typing error.
     */
    public List<X509Certificate> sign(CertificateRequest request, CertificateType type, Optional<Integer> days) {
        if (type == CertificateType.CA) {
            throw new KeyboxException("A CA below this one is made with cacreate -parent.");
        }
        Instant end = box.inDays(days.or(request::days), Attribute.VALIDITY);
        List<GeneralName> names = request.alternativeNames().isEmpty()
                ? AlternativeNames.usualFor(request.subject(), type)
                : request.alternativeNames();
        box.change(work -> !work.slot(name).isAuthority(LABEL)
                        && (name.equals(USUAL_NAME) || names(work).isEmpty())
                ? create(
                        work,
                        box.hasPassphrase() ? NewKeyOptions.of() : NewKeyOptions.of(NewKeyOptions.Flag.KEEP_PASSPHRASE),
                        Optional.empty())
                : work.slot(name));
        return box.change(
                work -> issue(existing(work, name), new Profile(request.subject(), names, type), request.key(), end));
    }

    private List<X509Certificate> issue(Slot slot, Profile profile, PublicKey key, Instant wantedEnd) {
        Credential authority = credential(slot);
        Instant lastDay = Certificates.end(authority.certificate());
        if (lastDay.isBefore(box.now())) {
            throw new KeyboxException("The certificate of the CA '" + slot.name() + "' has expired.");
        }
        X509Certificate certificate =
                Issuer.of(authority).certify(profile, key, box.now(), wantedEnd.isAfter(lastDay) ? lastDay : wantedEnd);
        List<X509Certificate> chain = Stream.concat(Stream.of(certificate), authority.chain().stream())
                .toList();
        String file = issued(certificate.getSerialNumber());
        slot.write(file, Pem.write(chain).getBytes(US_ASCII), slot.publicPermissions());
        slot.work()
                .report("INFO: Signed " + Subjects.textOf(certificate) + " "
                        + profile.alternativeNames().stream()
                                .map(AlternativeNames::text)
                                .toList()
                        + " until " + Certificates.end(certificate) + ". A copy is in " + slot.path(file));
        return chain;
    }

    /** The certificate with this serial number, in hexadecimal, among those that the CA has signed. */
    public X509Certificate issued(String serial) {
        String digits = serial.replace(":", "");
        return box.read(work -> Optional.of(digits)
                .filter(text -> text.matches("\\p{XDigit}{1,40}"))
                .flatMap(text -> existing(work, name).certificates(issued(new BigInteger(text, 16))).stream()
                        .findFirst())
                .orElseThrow(() -> new KeyboxException("The CA '" + name
                        + "' has signed nothing with the serial number " + Subjects.printable(serial) + ".")));
    }

    private static String issued(BigInteger serial) {
        return ISSUED + "/" + serial.toString(16).toUpperCase(Locale.ROOT) + ".pem";
    }

    /** Revokes the one certificate that has issued none of the others. */
    public void revoke(List<X509Certificate> certificates) {
        List<X509Certificate> leaves = Certificates.leaves(certificates);
        if (leaves.size() != 1) {
            throw new KeyboxException(
                    "The file holds the certificates of " + leaves.size() + " holders. Revoke one at a time.");
        }
        X509Certificate certificate = leaves.get(0);
        box.changeExisting(work -> {
            Slot slot = existing(work, name);
            X509Certificate own = slot.chain(LABEL).get(0);
            if (certificate.equals(own) || !Certificates.isIssuedBy(certificate, own)) {
                throw new KeyboxException(Subjects.textOf(certificate) + " was not issued by the CA '" + name + "'.");
            }
            SortedMap<BigInteger, Instant> revoked = revoked(slot);
            revoked.putIfAbsent(certificate.getSerialNumber(), box.now().truncatedTo(ChronoUnit.SECONDS));
            writeRevoked(slot, revoked);
            work.report("INFO: " + Subjects.textOf(certificate)
                    + " is revoked.\nNOTE: Nobody learns of it before gencrl has made a new list.");
            return revoked;
        });
    }

    public void writeRevocationList(Optional<Integer> days) {
        Instant end = box.inDays(days, Attribute.CRL_DAYS);
        box.changeExisting(work -> {
            Slot slot = existing(work, name);
            Credential authority = credential(slot);
            long number = slot.note(CRL_NUMBER).map(Long::valueOf).orElse(0L) + 1;
            byte[] list = Issuer.of(authority).revocationList(revoked(slot), number, box.now(), end);
            slot.note(CRL_NUMBER, Long.toString(number));
            slot.write(
                    LABEL,
                    LabelFile.CRL,
                    () -> PemBlock.of("X509 CRL", list).text().getBytes(US_ASCII));
            slot.write(LABEL, LabelFile.CRL_DER, () -> list);
            slot.write(
                    LABEL,
                    LabelFile.CRL_LDIF,
                    () -> Ldif.replacing(authority.certificate().getSubjectX500Principal(), list)
                            .getBytes(US_ASCII));
            work.report("INFO: The list is in " + slot.path(LABEL, LabelFile.CRL) + " and "
                    + slot.path(LABEL, LabelFile.CRL_LDIF) + ". Make the next before "
                    + end.truncatedTo(ChronoUnit.SECONDS) + ".");
            return list;
        });
    }

    private static Credential credential(Slot slot) {
        return new Credential(slot.keys().active(LABEL), slot.chain(LABEL));
    }

    private static List<String> names(KeyboxTransaction work) {
        return work.slots().stream()
                .filter(slot -> slot.isAuthority(LABEL))
                .map(Slot::name)
                .toList();
    }

    private static Slot existing(KeyboxTransaction work, String name) {
        if (!work.slot(name).isAuthority(LABEL)) {
            throw new KeyboxException(
                    "There is no CA '" + name + "'; cacreate makes one. " + Suggestions.among(name, names(work)));
        }
        return work.slot(name);
    }

    private static SortedMap<BigInteger, Instant> revoked(Slot slot) {
        SortedMap<BigInteger, Instant> revoked = new TreeMap<>();
        List<String> lines = new String(slot.read(LABEL, LabelFile.REVOKED).orElseThrow(), US_ASCII)
                .lines()
                .toList();
        try {
            if (!lines.get(0).equals(FORMAT)) {
                throw new IllegalArgumentException();
            }
            lines.stream()
                    .skip(1)
                    .filter(line -> !line.isBlank())
                    .map(line -> line.strip().split(" ", 2))
                    .forEach(parts -> revoked.put(new BigInteger(parts[0], 16), Instant.parse(parts[1])));
            return revoked;
        } catch (IllegalArgumentException | IndexOutOfBoundsException | java.time.DateTimeException e) {
            throw new KeyboxException(
                    slot.path(LABEL, LabelFile.REVOKED) + " is damaged, or from a later version of Gatehouse.", e);
        }
    }

    private static void writeRevoked(Slot slot, Map<BigInteger, Instant> revoked) {
        StringBuilder text = new StringBuilder(FORMAT + "\n");
        revoked.forEach((serial, time) -> text.append(serial.toString(16).toUpperCase(Locale.ROOT))
                .append(' ')
                .append(time)
                .append('\n'));
        slot.write(LABEL, LabelFile.REVOKED, () -> text.toString().getBytes(US_ASCII));
    }
}

package io.gatehouse.keybox.format;

import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;

/**
 * The certificates and keys in a file of any usual kind: PEM, bare Base64, DER, PKCS#7, PKCS#8, PKCS#12 or JKS. The
 * content decides, not the name. A key is decrypted only when it is asked for.
 */
public final class KeyFile {
    public static final int MAX_BYTES = 4 << 20;
    private static final int MAX_CERTIFICATES = 1000;
    private static final byte[] JKS_MAGIC = HexFormat.of().parseHex("feedfeed");
    private static final byte[] JCEKS_MAGIC = HexFormat.of().parseHex("cececece");
    private static final Pattern CERTIFICATE_LABEL = Pattern.compile(".*CERTIFICATE|PKCS ?#?7.*|CMS");

    /** The passphrase is empty if the key had none. */
    public record Unlocked(PrivateKey key, String passphrase) {
        @Override
        public String toString() {
            return key.getAlgorithm() + " key";
        }
    }

    private final String name;
    private final List<X509Certificate> certificates;
    private final List<Supplier<Unlocked>> keys;

    KeyFile(String name, List<X509Certificate> certificates, List<Supplier<Unlocked>> keys) {
        if (certificates.size() > MAX_CERTIFICATES) {
            throw new KeyboxException(name + " holds more than " + MAX_CERTIFICATES + " certificates");
        }
        this.name = name;
        this.certificates = certificates.stream().distinct().toList();
        this.keys = keys;
    }

    /** {@code name} is for messages, and {@code alias} chooses one entry of a key store. */
    public static KeyFile parse(byte[] bytes, String name, Optional<String> alias, PassphraseSource unlocker) {
        requireSmall(bytes, name);
        if (startsWith(bytes, JCEKS_MAGIC)) {
            throw new KeyboxException(name + " is a JCEKS store; 'keytool -importkeystore' turns it into PKCS#12");
        }
        if (isJks(bytes)) {
            return KeyStores.readJks(bytes, name, alias, unlocker);
        }
        Optional<byte[]> der =
                Optional.of(bytes).filter(each -> sequence(each).isPresent()).or(() -> bareBase64(bytes));
        Optional<String> kind = der.flatMap(KeyFile::sequence).map(KeyFile::kindOf);
        if (kind.equals(Optional.of("PKCS12"))) {
            return KeyStores.readPkcs12(der.orElseThrow(), name, alias, unlocker);
        }
        if (alias.isPresent()) {
            throw new KeyboxException(name + " is not a PKCS#12 or JKS store, so it has no aliases");
        }
        return ofBlocks(
                kind.map(label -> List.of(PemBlock.of(label, der.orElseThrow())))
                        .orElseGet(() -> wholeBlocks(bytes, name)),
                name,
                unlocker);
    }

    public static KeyFile parse(byte[] bytes, String name, PassphraseSource unlocker) {
        return parse(bytes, name, Optional.empty(), unlocker);
    }

    /** Whether this is a key store, or a private key in DER. */
    public static boolean isBinarySecret(byte[] bytes) {
        return isJks(bytes)
                || sequence(bytes)
                        .map(KeyFile::kindOf)
                        .filter(kind -> !kind.equals("CERTIFICATE"))
                        .isPresent();
    }

    private static boolean isJks(byte[] bytes) {
        return startsWith(bytes, JKS_MAGIC);
    }

    private static boolean startsWith(byte[] bytes, byte[] magic) {
        return Arrays.equals(Arrays.copyOf(bytes, magic.length), magic);
    }

    public static byte[] read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return requireSmall(in.readNBytes(MAX_BYTES + 1), file.toString());
        } catch (NoSuchFileException e) {
            throw new KeyboxException(file + " does not exist", e);
        } catch (IOException e) {
            throw new KeyboxException(file + " cannot be read: " + e, e);
        }
    }

    private static byte[] requireSmall(byte[] bytes, String name) {
        if (bytes.length > MAX_BYTES) {
            throw new KeyboxException(name + " is larger than 4 MB");
        }
        return bytes;
    }

    private static List<PemBlock> wholeBlocks(byte[] bytes, String name) {
        List<PemBlock> blocks = PemBlock.in(bytes);
        if (Pattern.compile("-----BEGIN (?!PGP)")
                        .matcher(PemBlock.ascii(bytes))
                        .results()
                        .count()
                > blocks.size()) {
            throw new KeyboxException(name + " is cut short: a BEGIN line has no END line");
        }
        if (blocks.isEmpty() && bytes.length > 1 && bytes[0] == 0x30 && bytes[1] < 0) {
            throw new KeyboxException(name + " starts like DER, but is damaged or cut short");
        }
        return blocks;
    }

    private static KeyFile ofBlocks(List<PemBlock> blocks, String name, PassphraseSource unlocker) {
        List<X509Certificate> certificates = new ArrayList<>();
        List<Supplier<Unlocked>> keys = new ArrayList<>();
        for (PemBlock block : blocks) {
            if (block.isPrivateKey()) {
                keys.add(() -> unlock(block, "the private key in " + name, unlocker));
            } else if (CERTIFICATE_LABEL.matcher(block.label()).matches()) {
                certificates.addAll(certificatesOf(block, name));
            }
        }
        return new KeyFile(name, certificates, keys);
    }

    private static Unlocked unlock(PemBlock block, String what, PassphraseSource unlocker) {
        AtomicReference<String> lastTried = new AtomicReference<>("");
        PrivateKey key = EncryptedKeys.read(block, what, new PassphraseSource() {
            @Override
            public <T> T open(String subject, Function<String, Optional<T>> attempt) {
                return unlocker.open(subject, passphrase -> {
                    lastTried.set(passphrase);
                    return attempt.apply(passphrase);
                });
            }
        });
        return new Unlocked(key, requireNonNull(lastTried.get()));
    }

    private static List<X509Certificate> certificatesOf(PemBlock block, String name) {
        try {
            // Java's own reader has no limit on nesting, and would run out of stack.
            if (sequence(block.der()).isEmpty()) {
                throw new CertificateException("Not DER.");
            }
            // OpenSSL's trust settings follow the certificate.
            return block.label().startsWith("TRUSTED")
                    ? List.of(Pem.certificate(block.der()))
                    : CertificateFactory.getInstance("X.509")
                            .generateCertificates(new ByteArrayInputStream(block.der()))
                            .stream()
                            .map(X509Certificate.class::cast)
                            .toList();
        } catch (CertificateException | RuntimeException e) {
            throw new KeyboxException(name + " holds no readable certificate", e);
        }
    }

    private static Optional<byte[]> bareBase64(byte[] bytes) {
        try {
            return Optional.of(Base64.getDecoder().decode(PemBlock.ascii(bytes).replaceAll("\\s", "")));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** Bytes behind it, such as a line end, are no reason to refuse it. */
    private static Optional<ASN1Sequence> sequence(byte[] der) {
        try (ASN1InputStream in = new ASN1InputStream(der)) {
            return Optional.ofNullable(ASN1Sequence.getInstance(in.readObject()))
                    .filter(parts -> parts.size() >= 2);
        } catch (IOException | RuntimeException notDer) {
            return Optional.empty();
        }
    }

    /** The PEM label that this structure would have. */
    private static String kindOf(ASN1Sequence parts) {
        ASN1Encodable second = parts.getObjectAt(1);
        if (!(parts.getObjectAt(0) instanceof ASN1Integer version)) {
            return second instanceof ASN1OctetString ? EncryptedKeys.LABEL : "CERTIFICATE";
        }
        if (version.hasValue(3)) {
            return "PKCS12";
        }
        return (second instanceof ASN1Integer ? "RSA " : second instanceof ASN1OctetString ? "EC " : "")
                + "PRIVATE KEY";
    }

    /** In the file's order; there may be none. */
    public List<X509Certificate> certificates() {
        return certificates;
    }

    public List<X509Certificate> requireCertificates() {
        if (certificates.isEmpty()) {
            throw new KeyboxException(name + " holds no certificate");
        }
        return certificates;
    }

    public int keyCount() {
        return keys.size();
    }

    /** The first key. */
    public Unlocked unlock() {
        if (keys.isEmpty()) {
            throw new KeyboxException(name + " holds no private key");
        }
        return keys.get(0).get();
    }
}

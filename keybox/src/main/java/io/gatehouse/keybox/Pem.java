package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** Reads certificates and keys as people save them (any text around, any line ends, DER too), and writes PEM. */
public final class Pem {
    private static final int MAX_BYTES = 4 << 20;
    private static final Pattern BLOCK =
            Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);

    private record Block(String label, String body) {
        String text() {
            return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
        }
    }

    private Pem() {}

    /** At least one certificate. */
    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            for (byte[] der : encoded(file, "CERTIFICATE")) {
                CertificateFactory.getInstance("X.509")
                        .generateCertificates(new ByteArrayInputStream(der))
                        .forEach(certificate -> certificates.add((X509Certificate) certificate));
            }
        } catch (CertificateException | IllegalArgumentException e) {
            throw new KeyboxException(file + " holds no readable certificate", e);
        }
        if (certificates.isEmpty()) {
            throw new KeyboxException(file + " holds no certificate");
        }
        return List.copyOf(certificates);
    }

    public static X509Certificate certificate(byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            throw new KeyboxException("A stored certificate is damaged.", e);
        }
    }

    public static PrivateKey privateKey(Path file) {
        return privateKey(file, Optional.empty());
    }

    public static PrivateKey privateKey(Path file, Optional<String> passphrase) {
        Block block = blocks(read(file)).stream()
                .filter(each -> each.label.endsWith("PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() -> new KeyboxException(file + " holds no private key in PEM form"));
        boolean encrypted = block.text().contains("ENCRYPTED");
        if (encrypted && passphrase.isEmpty()) {
            throw new KeyboxException(
                    "the private key in " + file + " is protected by a passphrase, and none is given");
        }
        try (PEMParser parser = new PEMParser(new StringReader(block.text()))) {
            return privateKey(decrypt(parser.readObject(), passphrase.orElse("").toCharArray()));
        } catch (IOException | PKCSException | RuntimeException e) {
            throw new KeyboxException(
                    "the private key in " + file + " is damaged" + (encrypted ? ", or the passphrase is wrong" : ""),
                    e);
        }
    }

    private static PrivateKeyInfo decrypt(Object parsed, char[] passphrase) throws IOException, PKCSException {
        if (parsed instanceof PKCS8EncryptedPrivateKeyInfo sealed) {
            return sealed.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                    .setProvider(new BouncyCastleProvider())
                    .build(passphrase));
        }
        if (parsed instanceof PEMEncryptedKeyPair sealed) {
            return sealed.decryptKeyPair(new BcPEMDecryptorProvider(passphrase)).getPrivateKeyInfo();
        }
        return parsed instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : (PrivateKeyInfo) parsed;
    }

    /** Certificate revocation lists; at least one. */
    public static List<X509CRL> revocationLists(Path file) {
        List<X509CRL> lists = new ArrayList<>();
        try {
            for (byte[] der : encoded(file, "CRL")) {
                lists.add((X509CRL) CertificateFactory.getInstance("X.509").generateCRL(new ByteArrayInputStream(der)));
            }
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new KeyboxException(file + " holds no readable revocation list", e);
        }
        if (lists.isEmpty()) {
            throw new KeyboxException(file + " holds no revocation list");
        }
        return List.copyOf(lists);
    }

    public static PrivateKey privateKey(byte[] pkcs8) {
        try {
            return privateKey(PrivateKeyInfo.getInstance(pkcs8));
        } catch (IOException e) {
            throw new KeyboxException("A stored private key is damaged.", e);
        }
    }

    private static PrivateKey privateKey(PrivateKeyInfo info) throws IOException {
        return new JcaPEMKeyConverter()
                .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                .getPrivateKey(info);
    }

    /** Whether the file is a key store, or has a private key. */
    public static boolean holdsSecrets(Path file) {
        return file.toString().matches("(?i).*\\.(p12|pfx|jks|keystore)")
                || blocks(read(file)).stream().anyMatch(block -> block.label.endsWith("PRIVATE KEY"));
    }

    public static byte[] der(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateEncodingException e) {
            throw new KeyboxException("The certificate cannot be encoded.", e);
        }
    }

    public static String write(List<X509Certificate> certificates) {
        return certificates.stream()
                .map(each -> write("CERTIFICATE", der(each)))
                .collect(Collectors.joining());
    }

    public static String write(PrivateKey key) {
        return write("PRIVATE KEY", key.getEncoded());
    }

    private static String write(String label, byte[] der) {
        return new Block(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der)).text();
    }

    /** The blocks with that label, or the file itself if it is not PEM. */
    private static List<byte[]> encoded(Path file, String label) {
        byte[] bytes = read(file);
        List<Block> blocks = blocks(bytes);
        return blocks.isEmpty()
                ? List.of(bytes)
                : blocks.stream()
                        .filter(block -> block.label.endsWith(label))
                        .map(block -> Base64.getMimeDecoder().decode(block.body))
                        .toList();
    }

    private static List<Block> blocks(byte[] bytes) {
        // PEM is ASCII, so dropping NUL and high bytes also reads UTF-16 and removes byte-order marks.
        String text = new String(bytes, ISO_8859_1).replaceAll("[^\\x01-\\x7e]", "");
        return BLOCK.matcher(text)
                .results()
                .map(found -> new Block(
                        found.group(1),
                        found.group(2).strip().lines().map(String::strip).collect(Collectors.joining("\n"))))
                .toList();
    }

    private static byte[] read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new KeyboxException(file + " is larger than 4 MB");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw new KeyboxException(file + " does not exist", e);
        } catch (IOException e) {
            throw new KeyboxException(file + " cannot be read: " + e, e);
        }
    }
}

package io.gatehouse.keybox.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.pki.Issuer;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** Keys and certificates as the objects of a token. */
record TokenObjects(TokenSession session) {
    static final long CERTIFICATE = 1;
    static final long PUBLIC_KEY = 2;
    static final long PRIVATE_KEY = 3;
    private static final long X_509 = 0;
    private static final long RSA_GENERATION = 0;
    private static final long EC_GENERATION = 0x1040;

    /** An id is in hexadecimal. */
    List<Long> find(long kind, Optional<String> label, Optional<String> id) {
        Template wanted = new Template().with(Template.CLASS, kind);
        label.ifPresent(text -> wanted.with(Template.LABEL, text));
        id.ifPresent(hex -> wanted.with(Template.ID, HexFormat.of().parseHex(hex)));
        return session.find(kind == CERTIFICATE ? wanted.with(Template.CERTIFICATE_TYPE, X_509) : wanted);
    }

    /** Both halves of the key pairs. */
    List<Long> keys(Optional<String> label, Optional<String> id) {
        return Stream.of(PRIVATE_KEY, PUBLIC_KEY)
                .flatMap(kind -> find(kind, label, id).stream())
                .toList();
    }

    String id(long object) {
        return HexFormat.of().formatHex(session.get(object, Template.ID));
    }

    String label(long object) {
        return new String(session.get(object, Template.LABEL), UTF_8);
    }

    void relabel(long object, String label) {
        session.set(object, new Template().with(Template.LABEL, label));
    }

    X509Certificate certificate(long object) {
        return Pem.certificate(session.get(object, Template.VALUE));
    }

    KeyType keyType(long key) {
        byte[] type = session.get(key, Template.KEY_TYPE);
        if (Arrays.equals(type, Cryptoki.words(0))) {
            return KeyType.RSA;
        }
        if (Arrays.equals(type, Cryptoki.words(3))) {
            return KeyType.EC;
        }
        throw new KeyboxException("the key '" + label(key) + "' is neither RSA nor EC");
    }

    void add(String label, String id, X509Certificate certificate) {
        session.create(new Template()
                .with(Template.CLASS, CERTIFICATE)
                .with(Template.CERTIFICATE_TYPE, X_509)
                .with(Template.TOKEN, true)
                .with(Template.PRIVATE, false)
                .with(Template.LABEL, label)
                .with(Template.ID, HexFormat.of().parseHex(id))
                .with(Template.SUBJECT, certificate.getSubjectX500Principal().getEncoded())
                .with(Template.ISSUER, certificate.getIssuerX500Principal().getEncoded())
                .with(Template.SERIAL_NUMBER, der(new ASN1Integer(certificate.getSerialNumber())))
                .with(Template.VALUE, Pem.der(certificate)));
    }

    /** The private key cannot be read or wrapped. Both halves get the public key's identifier as their id. */
    PublicKey generate(String label, KeyParameters shape) {
        Template publicHalf = new Template()
                .with(Template.TOKEN, true)
                .with(Template.PRIVATE, false)
                .with(Template.LABEL, label)
                .with(Template.VERIFY, true);
        ASN1ObjectIdentifier curve = switch (shape.bits()) {
            case 384 -> SECObjectIdentifiers.secp384r1;
            case 521 -> SECObjectIdentifiers.secp521r1;
            default -> SECObjectIdentifiers.secp256r1;
        };
        boolean rsa = shape.type() == KeyType.RSA;
        List<Long> pair = session.generate(
                rsa ? RSA_GENERATION : EC_GENERATION,
                rsa
                        ? publicHalf
                                .with(Template.MODULUS_BITS, shape.bits())
                                .with(Template.PUBLIC_EXPONENT, new byte[] {1, 0, 1})
                        : publicHalf.with(Template.EC_PARAMS, der(curve)),
                new Template()
                        .with(Template.TOKEN, true)
                        .with(Template.PRIVATE, true)
                        .with(Template.SENSITIVE, true)
                        .with(Template.EXTRACTABLE, false)
                        .with(Template.SIGN, true)
                        .with(Template.LABEL, label));
        long made = pair.get(0);
        try {
            PublicKey key = CertificateRequest.publicKey(
                    rsa
                            ? new SubjectPublicKeyInfo(
                                    new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE),
                                    new org.bouncycastle.asn1.pkcs.RSAPublicKey(
                                            new BigInteger(1, session.get(made, Template.MODULUS)),
                                            new BigInteger(1, session.get(made, Template.PUBLIC_EXPONENT))))
                            : new SubjectPublicKeyInfo(
                                    new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, curve),
                                    ASN1OctetString.getInstance(session.get(made, Template.EC_POINT))
                                            .getOctets()));
            pair.forEach(half -> session.set(half, new Template().with(Template.ID, Issuer.identifier(key))));
            return key;
        } catch (IOException | IllegalArgumentException e) {
            throw new KeyboxException("the token's public key cannot be read", e);
        }
    }

    private static byte[] der(org.bouncycastle.asn1.ASN1Object value) {
        try {
            return value.getEncoded();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

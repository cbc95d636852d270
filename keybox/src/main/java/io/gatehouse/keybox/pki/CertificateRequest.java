package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.PemBlock;
import java.io.IOException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;
import org.bouncycastle.pkcs.PKCS10CertificationRequest;
import org.bouncycastle.pkcs.PKCS10CertificationRequestBuilder;
import org.bouncycastle.pkcs.PKCSException;

/**
 * A PKCS#10 request.
 *
 * @param days the validity asked for. PKCS#10 has no field for it, so it is a remark that only the keybox's CA reads
 */
public record CertificateRequest(
        X500Name subject, List<GeneralName> alternativeNames, PublicKey key, Optional<Integer> days) {
    private static final String LABEL = "CERTIFICATE REQUEST";
    private static final Pattern VALIDITY = Pattern.compile("validity ([1-9]\\d{0,4}) days");

    /** In PEM. */
    public static String write(Profile profile, KeyPair keys, Optional<Integer> days) {
        try {
            PKCS10CertificationRequestBuilder request = new PKCS10CertificationRequestBuilder(
                            profile.subject(),
                            SubjectPublicKeyInfo.getInstance(keys.getPublic().getEncoded()))
                    .addAttribute(
                            PKCSObjectIdentifiers.pkcs_9_at_extensionRequest,
                            profile.extensions(keys.getPublic()).generate());
            days.ifPresent(count -> request.addAttribute(
                    PKCSObjectIdentifiers.pkcs_9_at_unstructuredName,
                    new DERUTF8String("validity " + count + " days")));
            return PemBlock.of(
                            LABEL,
                            request.build(Issuer.signer(keys.getPrivate())).getEncoded())
                    .text();
        } catch (IOException e) {
            throw new KeyboxException("The request cannot be made: " + e.getMessage(), e);
        }
    }

    /** From PEM or DER. Refuses a request that is not signed by its own key. */
    public static CertificateRequest read(byte[] bytes, String name) {
        try {
            PKCS10CertificationRequest request = new PKCS10CertificationRequest(
                    PemBlock.encoded(bytes, LABEL).get(0));
            PublicKey key = publicKey(request.getSubjectPublicKeyInfo());
            if (request.isSignatureValid(new JcaContentVerifierProviderBuilder().build(key))) {
                return new CertificateRequest(
                        request.getSubject(),
                        AlternativeNames.in(request.getRequestedExtensions()),
                        key,
                        days(request));
            }
        } catch (IOException | OperatorCreationException | PKCSException | RuntimeException e) {
            throw new KeyboxException(name + " holds no readable certificate request.", e);
        }
        throw new KeyboxException("The request in " + name + " has been altered: its signature is wrong.");
    }

    public static PublicKey publicKey(SubjectPublicKeyInfo info) throws IOException {
        return new JcaPEMKeyConverter()
                .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                .getPublicKey(info);
    }

    private static Optional<Integer> days(PKCS10CertificationRequest request) {
        return Stream.of(request.getAttributes(PKCSObjectIdentifiers.pkcs_9_at_unstructuredName))
                .flatMap(remark -> Stream.of(remark.getAttributeValues()))
                .map(remark -> VALIDITY.matcher(remark.toString()))
                .filter(Matcher::matches)
                .map(found -> Integer.valueOf(found.group(1)))
                .findFirst();
    }
}

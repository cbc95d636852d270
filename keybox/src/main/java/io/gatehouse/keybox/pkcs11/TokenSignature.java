package io.gatehouse.keybox.pkcs11;

import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Secrets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SignatureException;
import java.security.SignatureSpi;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Map;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.DigestInfo;
import org.bouncycastle.operator.DefaultDigestAlgorithmIdentifierFinder;
import org.jspecify.annotations.Nullable;

/** Hashes here and lets the token sign the hash, which needs only the mechanisms that every token has. */
final class TokenSignature extends SignatureSpi {
    static final String PSS = "RSASSA-PSS";
    private static final long RSA_PKCS = 0x01;
    private static final long RSA_PKCS_PSS = 0x0D;
    private static final long ECDSA = 0x1041;

    /** A hash's mechanism, and the mask generation function built on it. */
    private record Hash(long mechanism, long mask) {}

    private static final Map<String, Hash> HASHES =
            Map.of("SHA-256", new Hash(0x250, 2), "SHA-384", new Hash(0x260, 3), "SHA-512", new Hash(0x270, 4));

    private final String algorithm;
    private final ByteArrayOutputStream input = new ByteArrayOutputStream();
    private @Nullable TokenKey key;
    private @Nullable PSSParameterSpec pss;

    TokenSignature(String algorithm) {
        this.algorithm = algorithm;
    }

    @Override
    protected void engineInitSign(PrivateKey given) throws InvalidKeyException {
        if (!(given instanceof TokenKey held)
                || algorithm.endsWith("ECDSA") != given.getAlgorithm().equals("EC")) {
            throw new InvalidKeyException("This is not a token's key for " + algorithm + ".");
        }
        key = held;
        input.reset();
    }

    @Override
    protected void engineSetParameter(AlgorithmParameterSpec given) throws InvalidAlgorithmParameterException {
        if (!(given instanceof PSSParameterSpec spec)
                || !algorithm.equals(PSS)
                || !HASHES.containsKey(spec.getDigestAlgorithm())
                || !(spec.getMGFParameters() instanceof MGF1ParameterSpec mask)
                || !mask.getDigestAlgorithm().equals(spec.getDigestAlgorithm())) {
            throw new InvalidAlgorithmParameterException("Only PSS with one SHA-2 hash takes parameters.");
        }
        pss = spec;
    }

    @Override
    protected void engineUpdate(byte value) {
        input.write(value);
    }

    @Override
    protected void engineUpdate(byte[] bytes, int offset, int length) {
        input.write(bytes, offset, length);
    }

    @Override
    protected byte[] engineSign() throws SignatureException {
        if (algorithm.equals(PSS) && pss == null) {
            throw new SignatureException("PSS needs its parameters.");
        }
        String hashName = pss != null ? pss.getDigestAlgorithm() : "SHA-" + algorithm.substring(3, 6);
        byte[] digest = Secrets.digest(hashName, input.toByteArray());
        input.reset();
        TokenKey signer = requireNonNull(key);
        try {
            if (pss != null) {
                Hash hash = requireNonNull(HASHES.get(hashName));
                return signer.sign(
                        new Template()
                                .with(RSA_PKCS_PSS, Cryptoki.words(hash.mechanism, hash.mask, pss.getSaltLength())),
                        digest);
            }
            if (algorithm.endsWith("ECDSA")) {
                return asDer(signer.sign(new Template().with(ECDSA, new byte[0]), digest));
            }
            AlgorithmIdentifier hash = new AlgorithmIdentifier(
                    new DefaultDigestAlgorithmIdentifierFinder().find(hashName).getAlgorithm(), DERNull.INSTANCE);
            return signer.sign(new Template().with(RSA_PKCS, new byte[0]), new DigestInfo(hash, digest).getEncoded());
        } catch (KeyboxException | IOException e) {
            throw new SignatureException(e.getMessage(), e);
        }
    }

    /** A token gives the two numbers side by side. */
    private static byte[] asDer(byte[] both) throws IOException {
        int half = both.length / 2;
        return new DERSequence(
                        new ASN1Integer(new BigInteger(1, both, 0, half)),
                        new ASN1Integer(new BigInteger(1, both, half, half)))
                .getEncoded();
    }

    @Override
    protected void engineInitVerify(PublicKey publicKey) throws InvalidKeyException {
        throw new InvalidKeyException("Verifying needs no token.");
    }

    @Override
    protected boolean engineVerify(byte[] signature) throws SignatureException {
        throw new SignatureException("Verifying needs no token.");
    }

    @Override
    @Deprecated
    protected void engineSetParameter(String name, Object value) {
        throw new InvalidParameterException(name);
    }

    @Override
    @Deprecated
    protected Object engineGetParameter(String name) {
        throw new InvalidParameterException(name);
    }
}

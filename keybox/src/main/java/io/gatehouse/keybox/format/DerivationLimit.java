package io.gatehouse.keybox.format;

import io.gatehouse.keybox.KeyboxException;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Objects;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.misc.ScryptParams;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;

/**
 * A file says itself how much work its passphrase takes. This adds that up, and refuses too much before any is done.
 * Only PKCS#8 and PKCS#12 need it: JKS and OpenSSL's older PEM form have a fixed cost.
 */
final class DerivationLimit {
    private static final BigInteger MAX_ROUNDS = BigInteger.valueOf(10_000_000);
    /** OpenSSL's own limit. */
    private static final BigInteger MAX_SCRYPT_BYTES = BigInteger.valueOf(32 << 20);

    private static final BigInteger SCRYPT_BLOCK_BYTES = BigInteger.valueOf(128);
    private static final BigInteger HASH_BYTES = BigInteger.valueOf(32);
    private static final int MAX_DEPTH = 40;
    private static final ASN1ObjectIdentifier PKCS5 = new ASN1ObjectIdentifier("1.2.840.113549.1.5");

    private final String name;
    private BigInteger rounds = BigInteger.ZERO;

    /** {@code name} is for messages. */
    DerivationLimit(String name) {
        this.name = name;
    }

    /** Counts the store's integrity check, and all that is not hidden in an encrypted part. */
    void addPkcs12(byte[] der) {
        reading(() -> {
            ASN1Sequence store = ASN1Sequence.getInstance(parse(der));
            if (store.size() > 2
                    && store.getObjectAt(2) instanceof ASN1Sequence mac
                    && mac.size() > 2
                    && mac.getObjectAt(2) instanceof ASN1Integer iterations) {
                addRounds(iterations.getValue());
            }
            search(store, 0);
        });
    }

    /** Counts every derivation that is named anywhere in the structure. */
    void add(ASN1Encodable structure) {
        reading(() -> search(structure.toASN1Primitive(), 0));
    }

    private interface Reading {
        void run() throws IOException;
    }

    private void reading(Reading reading) {
        try {
            reading.run();
        } catch (KeyboxException tooMuch) {
            throw tooMuch;
        } catch (IOException | RuntimeException e) {
            throw new KeyboxException(name + " is damaged", e);
        }
    }

    private void search(ASN1Primitive value, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new IOException("Nested too deeply.");
        }
        if (value instanceof ASN1Sequence pair
                && pair.size() >= 2
                && pair.getObjectAt(0) instanceof ASN1ObjectIdentifier kind) {
            if (kind.equals(PKCSObjectIdentifiers.data) && pair.getObjectAt(1) instanceof ASN1TaggedObject content) {
                search(parse(ASN1OctetString.getInstance(content, true).getOctets()), depth + 1);
            } else if (pair.getObjectAt(1) instanceof ASN1Sequence parameters) {
                addAlgorithm(kind, parameters);
            }
        }
        if (value instanceof ASN1TaggedObject tagged) {
            search(tagged.getBaseObject().toASN1Primitive(), depth + 1);
        } else if (value instanceof Iterable<?> parts) {
            for (Object part : parts) {
                search(((ASN1Encodable) part).toASN1Primitive(), depth + 1);
            }
        }
    }

    private void addAlgorithm(ASN1ObjectIdentifier kind, ASN1Sequence parameters) {
        if (kind.equals(PKCSObjectIdentifiers.id_PBKDF2)) {
            PBKDF2Params pbkdf2 = PBKDF2Params.getInstance(parameters);
            // The rounds are repeated for each hash's worth of key.
            BigInteger repeats = Objects.requireNonNullElse(pbkdf2.getKeyLength(), HASH_BYTES)
                    .abs()
                    .divide(HASH_BYTES)
                    .max(BigInteger.ONE);
            addRounds(pbkdf2.getIterationCount().multiply(repeats));
        } else if (kind.equals(MiscObjectIdentifiers.id_scrypt)) {
            ScryptParams scrypt = ScryptParams.getInstance(parameters);
            BigInteger cost = scrypt.getCostParameter().abs();
            BigInteger lanes = scrypt.getParallelizationParameter().abs();
            BigInteger block = scrypt.getBlockSize().abs();
            if (cost.max(lanes).multiply(block).multiply(SCRYPT_BLOCK_BYTES).compareTo(MAX_SCRYPT_BYTES) > 0) {
                throw tooMuch("32 MB of memory");
            }
            addRounds(cost.multiply(block).multiply(lanes));
        } else if ((kind.on(PKCS5) || kind.on(PKCSObjectIdentifiers.pkcs_12PbeIds))
                && parameters.size() >= 2
                && parameters.getObjectAt(1) instanceof ASN1Integer iterations) {
            addRounds(iterations.getValue());
        }
    }

    private void addRounds(BigInteger more) {
        rounds = rounds.add(more.abs());
        if (rounds.compareTo(MAX_ROUNDS) > 0) {
            throw tooMuch("10 million rounds");
        }
    }

    private KeyboxException tooMuch(String limit) {
        return new KeyboxException(
                name + " needs more than " + limit + " to check its passphrase; encrypt it again with less");
    }

    /** Ignores bytes behind the structure. */
    static ASN1Primitive parse(byte[] der) throws IOException {
        try (ASN1InputStream in = new ASN1InputStream(der)) {
            return in.readObject();
        }
    }
}

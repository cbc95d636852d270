package io.gatehouse.keybox.pkcs11;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.KeyType;
import java.math.BigInteger;
import java.security.PrivateKey;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A private key that stays in its token. {@link TokenProvider} lets Java's signatures and TLS use it. */
sealed class TokenKey implements PrivateKey {
    private static final long serialVersionUID = 1L;

    record Name(Optional<String> label, Optional<String> id, KeyType type) {}

    /** {@code keep} keeps the session open, and {@code cache} the key's handle. */
    record Use(Optional<String> pin, boolean keep, boolean cache) {
        @Override
        public String toString() {
            return "keep " + keep + ", cache " + cache;
        }
    }

    private final transient Token token;
    private final transient Name name;
    private final transient Use use;
    private volatile long handle;

    TokenKey(Token token, Name name, Use use, long handle) {
        this.token = token;
        this.name = name;
        this.use = use;
        this.handle = handle;
        TokenProvider.install();
    }

    /** Java's TLS chooses no signature for an RSA key whose size it cannot tell. */
    static final class Rsa extends TokenKey implements java.security.interfaces.RSAKey {
        private static final long serialVersionUID = 1L;

        private final BigInteger modulus;

        Rsa(Token token, Name name, Use use, long handle, BigInteger modulus) {
            super(token, name, use, handle);
            this.modulus = modulus;
        }

        @Override
        public BigInteger getModulus() {
            return modulus;
        }
    }

    static long only(List<Long> keys, Object where) {
        if (keys.size() != 1) {
            throw new KeyboxException(
                    (keys.isEmpty() ? "there is no private key at " : "there are several private keys at ") + where);
        }
        return keys.get(0);
    }

    byte[] sign(Template mechanism, byte[] input) {
        try {
            // A handle ends with the login, and might then come to mean another key.
            return sign(mechanism, input, !use.cache || !use.keep);
        } catch (KeyboxException e) {
            token.dropIdleSessions();
            return sign(mechanism, input, true);
        }
    }

    private byte[] sign(Template mechanism, byte[] input, boolean lookingUp) {
        return token.read(use.pin, use.keep, session -> {
            long key = lookingUp
                    ? only(new TokenObjects(session).find(TokenObjects.PRIVATE_KEY, name.label, name.id), token)
                    : handle;
            handle = key;
            return session.sign(key, mechanism, input);
        });
    }

    @Override
    public String getAlgorithm() {
        return name.type.name();
    }

    @Override
    public @Nullable String getFormat() {
        return null;
    }

    @Override
    public byte @Nullable [] getEncoded() {
        return null;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof TokenKey key && token.equals(key.token) && name.equals(key.name) && use.equals(key.use);
    }

    @Override
    public final int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name.type + " key in " + token;
    }
}

package io.gatehouse.keybox.pkcs11;

import java.security.Provider;
import java.security.Security;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs with the keys of tokens, and with no others. It comes last, so Java turns to it only for those. */
public final class TokenProvider extends Provider {
    private static final long serialVersionUID = 1L;
    // The launcher and each deployment have their own copy of these classes, and so of the provider.
    private static final String NAME = "GatehouseToken" + System.identityHashCode(TokenProvider.class);

    private TokenProvider() {
        super(NAME, "1", "Signatures by keys in PKCS#11 tokens");
        Stream.concat(
                        Stream.of(TokenSignature.PSS),
                        Stream.of(256, 384, 512)
                                .flatMap(bits -> Stream.of("SHA" + bits + "withRSA", "SHA" + bits + "withECDSA")))
                .forEach(algorithm -> putService(new Signing(this, algorithm)));
    }

    static void install() {
        if (Security.getProvider(NAME) == null) {
            Security.addProvider(new TokenProvider());
        }
    }

    /** Lets go of this deployment's classes. */
    public static void uninstall() {
        Security.removeProvider(NAME);
    }

    private static final class Signing extends Provider.Service {
        Signing(Provider provider, String algorithm) {
            super(provider, "Signature", algorithm, TokenSignature.class.getName(), null, null);
        }

        @Override
        public Object newInstance(@Nullable Object parameter) {
            return new TokenSignature(getAlgorithm());
        }

        @Override
        public boolean supportsParameter(Object key) {
            return key instanceof TokenKey;
        }
    }
}

package io.gatehouse.keybox.format;

import java.security.Provider;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Made on first use, because that takes a while, and never registered, because the server is not ours alone. */
final class BouncyCastle {
    static final Provider PROVIDER = new BouncyCastleProvider();

    private BouncyCastle() {}
}

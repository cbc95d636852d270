package io.gatehouse.keybox;

import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;

/**
 * Where a key or certificate is: a file, {@code store.p12?alias=name}, {@code keybox:slot/label} or {@code pkcs11:...}.
 * Every fault is a {@link KeyboxException}.
 */
public interface KeyReference {
    /** The key's certificate and its issuers, in any order; at least one. */
    List<X509Certificate> chain();

    /** What the reference means where it says whom to trust; at least one. */
    List<X509Certificate> trusted();

    /** What it means where it says whose tokens to accept: a key's own certificate, and never its issuers. */
    default List<X509Certificate> signers() {
        List<X509Certificate> signers = Certificates.leaves(trusted());
        if (signers.isEmpty()) {
            throw new KeyboxException("the reference names only CAs that have signed each other");
        }
        return signers;
    }

    PrivateKey privateKey();

    /** The file that changes when the certificates do. */
    Path file();

    default Credential credential() {
        return Credential.of(privateKey(), chain());
    }
}

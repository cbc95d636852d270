package io.gatehouse.keybox.reference;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pkcs11.Pkcs11Syntax;
import io.gatehouse.keybox.pki.Certificates;
import io.gatehouse.keybox.store.SlotReference;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/**
 * Where a key or certificate is: a file, {@code store.p12?alias=name}, {@code keybox:slot/label} or {@code pkcs11:...}.
 * Every fault is a {@link KeyboxException}.
 */
public interface KeyReference {
    /** Relative file names start from {@code base}. Nothing is read yet. */
    static KeyReference parse(String written, Path base, KeyAccess access) {
        try {
            if (written.startsWith(Pkcs11Syntax.SCHEME)) {
                return new TokenReference(Pkcs11Syntax.parse(written, base, access), access);
            }
            if (written.startsWith(SlotReference.SCHEME)) {
                return SlotReference.parse(written, access);
            }
            String[] parts = written.split("\\?alias=", 2);
            return new FileReference(
                    base.resolve(parts[0]).toAbsolutePath().normalize(),
                    parts.length == 2 ? Optional.of(parts[1]) : Optional.empty(),
                    access);
        } catch (InvalidPathException e) {
            throw new KeyboxException("the reference is not a path: " + e.getReason(), e);
        }
    }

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

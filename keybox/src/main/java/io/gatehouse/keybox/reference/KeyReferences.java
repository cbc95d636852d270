package io.gatehouse.keybox.reference;

import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pkcs11.Pkcs11Syntax;
import io.gatehouse.keybox.store.SlotReference;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;

/** Tells the kinds of {@link KeyReference} apart. */
public final class KeyReferences {
    private KeyReferences() {}

    /** Relative file names start from {@code base}. Nothing is read yet. */
    public static KeyReference parse(String written, Path base, KeyAccess access) {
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
}

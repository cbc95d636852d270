package io.gatehouse.keybox.reference;

import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.passphrase.KeyAccess;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A file, or one entry of a key store. */
record FileReference(Path file, Optional<String> alias, KeyAccess access) implements KeyReference {
    private KeyFile open() {
        List<Path> names = Stream.concat(Stream.of(file), alias.map(name -> Path.of(file + "?alias=" + name)).stream())
                .toList();
        return KeyFile.parse(KeyFile.read(file), file.toString(), alias, access.unlocker(names));
    }

    @Override
    public List<X509Certificate> chain() {
        return open().requireCertificates();
    }

    @Override
    public List<X509Certificate> trusted() {
        return alias.isPresent() ? chain().subList(0, 1) : chain();
    }

    @Override
    public PrivateKey privateKey() {
        KeyFile contents = open();
        if (contents.keyCount() > 1) {
            throw new KeyboxException(
                    file + " holds " + contents.keyCount() + " private keys; in a key store, ?alias= chooses one");
        }
        return contents.unlock().key();
    }
}

package io.gatehouse.keybox.reference;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pkcs11.Hsm;
import io.gatehouse.keybox.pkcs11.Pkcs11Address;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;

/** Objects in a PKCS#11 token. */
record TokenReference(Pkcs11Address address, KeyAccess access) implements KeyReference {
    private Hsm hsm() {
        return new Hsm(address, access, List.of());
    }

    @Override
    public List<X509Certificate> chain() {
        Hsm hsm = hsm();
        List<Hsm.Held> addressed = hsm.addressedCertificates();
        List<X509Certificate> all =
                hsm.certificates(false).stream().map(Hsm.Held::certificate).toList();
        return Certificates.chain(
                addressed.stream()
                        .filter(Hsm.Held::own)
                        .findFirst()
                        .orElse(addressed.get(0))
                        .certificate(),
                all);
    }

    @Override
    public List<X509Certificate> trusted() {
        return hsm().addressedCertificates().stream().map(Hsm.Held::certificate).toList();
    }

    @Override
    public PrivateKey privateKey() {
        return hsm().addressedKey();
    }

    /** A token has no file to watch, so the library stands in. */
    @Override
    public Path file() {
        return Path.of(address.library());
    }
}

package io.gatehouse.web.core.component;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Parameter types for certificates and keys. They are read at load, so {@code check} finds their faults. */
public final class KeyTypes {
    /** Whom to trust. */
    public static final ValueType<FromFile<List<X509Certificate>>> CERTIFICATES = reference(KeyReference::trusted);

    public static final ValueType<FromFile<PrivateKey>> PRIVATE_KEY = reference(KeyReference::privateKey);

    private KeyTypes() {}

    public static <T> ValueType<FromFile<T>> reference(Function<KeyReference, T> reader) {
        return new ValueType<>(
                "key reference",
                (text, base) -> checked(() -> {
                    KeyReference reference = KeyReferences.parse(text, base, KeyAccess.ofProcess());
                    return new FromFile<>(reference.file(), reader.apply(reference));
                }));
    }

    public static <T> ValueType<FromFile<T>> read(String name, Function<Path, T> reader) {
        return new ValueType<>(name, (text, base) -> {
            Path file = ValueTypes.FILE.parser().parse(text, base);
            return checked(() -> new FromFile<>(file, reader.apply(file)));
        });
    }

    private static <T> T checked(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (KeyboxException e) {
            throw new InvalidValueException(String.valueOf(e.getMessage()));
        }
    }

    /** Has the key manager warn before these expire, for as long as this configuration is in use. */
    public static void watch(Setup setup, String what, List<X509Certificate> certificates) {
        if (!certificates.isEmpty()) {
            setup.closedWithConfiguration(setup.services()
                    .keys()
                    .certificateWatch()
                    .watch(what + " of '" + setup.name() + "'", () -> certificates));
        }
    }
}

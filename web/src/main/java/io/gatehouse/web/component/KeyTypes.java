package io.gatehouse.web.component;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Function;

/** Parameter types for certificates and keys. The files are read at load, so {@code check} finds their faults. */
public final class KeyTypes {
    public static final ValueType<FromFile<List<X509Certificate>>> CERTIFICATES =
            read("PEM or DER file", Pem::certificates);
    public static final ValueType<FromFile<PrivateKey>> PRIVATE_KEY = read("PEM file", Pem::privateKey);

    private KeyTypes() {}

    public static <T> ValueType<FromFile<T>> read(String name, Function<Path, T> reader) {
        return new ValueType<>(name, (text, base) -> {
            Path file = ValueTypes.FILE.parser().parse(text, base);
            try {
                return new FromFile<>(file, reader.apply(file));
            } catch (KeyboxException e) {
                throw new InvalidValueException(String.valueOf(e.getMessage()));
            }
        });
    }
}

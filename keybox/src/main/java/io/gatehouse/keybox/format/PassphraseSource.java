package io.gatehouse.keybox.format;

import io.gatehouse.keybox.KeyboxException;
import java.util.Optional;
import java.util.function.Function;

/** Finds the passphrase that opens something. */
public interface PassphraseSource {
    /** The result of the first attempt that has one. Throws {@link KeyboxException} if none has. */
    <T> T open(String what, Function<String, Optional<T>> attempt);

    /** Tries this passphrase alone, if there is one. */
    static PassphraseSource with(Optional<String> passphrase) {
        return new PassphraseSource() {
            @Override
            public <T> T open(String what, Function<String, Optional<T>> attempt) {
                return passphrase.flatMap(attempt).orElseThrow(() -> locked(what, passphrase.isPresent()));
            }
        };
    }

    static KeyboxException locked(String what, boolean tried) {
        return new KeyboxException(what
                + (tried
                        ? " does not open: the passphrase is wrong"
                        : " is protected by a passphrase, and none is given"));
    }
}

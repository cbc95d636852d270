package io.gatehouse.persistence.scripts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;

/**
 * One value that scripts share.
 *
 * @param expiresAt milliseconds since 1970; nothing for never
 */
public record ScriptEntry(Name name, String value, Optional<Long> expiresAt) {
    private static final int FORMAT = 1;

    public record Name(String store, String attribute) {}

    byte[] encode() {
        return (FORMAT + ":" + name.store.length() + ":" + name.attribute.length() + ":" + name.store + name.attribute
                        + value)
                .getBytes(UTF_8);
    }

    static ScriptEntry decode(byte[] bytes, Optional<Long> expiresAt) {
        String[] parts = new String(bytes, UTF_8).split(":", 4);
        if (Integer.parseInt(parts[0]) != FORMAT) {
            throw new IllegalStateException("An entry of the global store was written by a later release.");
        }
        int storeEnd = Integer.parseInt(parts[1]);
        int nameEnd = storeEnd + Integer.parseInt(parts[2]);
        return new ScriptEntry(
                new Name(parts[3].substring(0, storeEnd), parts[3].substring(storeEnd, nameEnd)),
                parts[3].substring(nameEnd),
                expiresAt);
    }
}

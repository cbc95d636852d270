package io.gatehouse.keybox.pkcs11;

import io.gatehouse.keybox.KeyboxException;
import java.util.Map;

/** The return codes of PKCS#11 that an operator meets. */
final class ReturnCodes {
    static final long PIN_INCORRECT = 0xA0;
    static final long ALREADY_LOGGED_IN = 0x100;
    static final long ALREADY_INITIALIZED = 0x191;

    private static final Map<Long, String> MEANINGS = Map.ofEntries(
            Map.entry(0x05L, "a general error; check the library's own configuration"),
            Map.entry(0x30L, "the device has an error"),
            Map.entry(0x31L, "the device is full"),
            Map.entry(0x32L, "the device was removed"),
            Map.entry(0x68L, "the key may not be used so"),
            Map.entry(0x70L, "it does not have this mechanism"),
            Map.entry(PIN_INCORRECT, "the PIN is wrong"),
            Map.entry(0xA2L, "the PIN has a wrong length"),
            Map.entry(0xA3L, "the PIN has expired"),
            Map.entry(0xA4L, "the PIN is locked"),
            Map.entry(0xB1L, "it has too many sessions"),
            Map.entry(0xE0L, "it is not present"),
            Map.entry(0xE2L, "it is write-protected"),
            Map.entry(0x101L, "nobody is logged in"));

    private ReturnCodes() {}

    static void require(long code, String failure) {
        if (code != 0) {
            throw new KeyboxException(failure + ": " + MEANINGS.getOrDefault(code, "see the vendor's manual")
                    + " (CKR 0x" + Long.toHexString(code) + ")");
        }
    }
}

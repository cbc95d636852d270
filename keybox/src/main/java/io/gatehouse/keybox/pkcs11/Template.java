package io.gatehouse.keybox.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.util.LinkedHashMap;
import java.util.Map;

/** A list of CK_ATTRIBUTE. A CK_MECHANISM has the layout of one attribute, so it is made here too. */
final class Template {
    static final long CLASS = 0x00;
    static final long TOKEN = 0x01;
    static final long PRIVATE = 0x02;
    static final long LABEL = 0x03;
    static final long VALUE = 0x11;
    static final long CERTIFICATE_TYPE = 0x80;
    static final long ISSUER = 0x81;
    static final long SERIAL_NUMBER = 0x82;
    static final long KEY_TYPE = 0x100;
    static final long SUBJECT = 0x101;
    static final long ID = 0x102;
    static final long SENSITIVE = 0x103;
    static final long SIGN = 0x108;
    static final long VERIFY = 0x10A;
    static final long MODULUS = 0x120;
    static final long MODULUS_BITS = 0x121;
    static final long PUBLIC_EXPONENT = 0x122;
    static final long EXTRACTABLE = 0x162;
    static final long EC_PARAMS = 0x180;
    static final long EC_POINT = 0x181;

    private static final int WORD = Cryptoki.WORD;

    private final Map<Long, byte[]> values = new LinkedHashMap<>();

    Template with(long type, byte[] value) {
        values.put(type, value);
        return this;
    }

    Template with(long type, long number) {
        return with(type, Cryptoki.words(number));
    }

    Template with(long type, boolean flag) {
        return with(type, new byte[] {(byte) (flag ? 1 : 0)});
    }

    Template with(long type, String text) {
        return with(type, text.getBytes(UTF_8));
    }

    long count() {
        return values.size();
    }

    /** The values lie behind the list in the same block, so they live as long as it does. An empty one is NULL. */
    Memory toNative() {
        long next = 3L * WORD * count();
        Memory block = new Memory(WORD
                + next
                + values.values().stream().mapToLong(Template::padded).sum());
        long at = 0;
        for (Map.Entry<Long, byte[]> attribute : values.entrySet()) {
            byte[] value = attribute.getValue();
            block.write(next, value, 0, value.length);
            block.setNativeLong(at, new NativeLong(attribute.getKey()));
            block.setPointer(at + WORD, value.length == 0 ? null : block.share(next));
            block.setNativeLong(at + 2L * WORD, new NativeLong(value.length));
            at += 3L * WORD;
            next += padded(value);
        }
        return block;
    }

    private static long padded(byte[] value) {
        return (value.length + WORD - 1L) / WORD * WORD;
    }
}

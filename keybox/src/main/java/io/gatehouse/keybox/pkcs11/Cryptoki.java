package io.gatehouse.keybox.pkcs11;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.NativeLongByReference;
import com.sun.jna.ptr.PointerByReference;
import io.gatehouse.keybox.KeyboxException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A vendor's PKCS#11 library. On Unix its CK_ULONG is as wide as a pointer, which the layouts here rely on. */
final class Cryptoki {
    static final int WORD = Native.POINTER_SIZE;
    private static final long OS_LOCKING_OK = 2;
    private static final int MAX_SLOTS = 4096;
    private static final Map<String, Cryptoki> LOADED = new ConcurrentHashMap<>();

    /** With their places in CK_FUNCTION_LIST. */
    enum Call {
        INITIALIZE(0),
        GET_INFO(2),
        GET_SLOT_LIST(4),
        GET_SLOT_INFO(5),
        GET_TOKEN_INFO(6),
        OPEN_SESSION(12),
        CLOSE_SESSION(13),
        LOGIN(18),
        CREATE_OBJECT(20),
        DESTROY_OBJECT(22),
        GET_ATTRIBUTE_VALUE(24),
        SET_ATTRIBUTE_VALUE(25),
        FIND_OBJECTS_INIT(26),
        FIND_OBJECTS(27),
        FIND_OBJECTS_FINAL(28),
        SIGN_INIT(42),
        SIGN(43),
        GENERATE_KEY_PAIR(59);

        private final int place;

        Call(int place) {
            this.place = place;
        }
    }

    private final NativeLibrary library;
    private final Pointer functions;

    private Cryptoki(String name) {
        library = NativeLibrary.getInstance(name);
        PointerByReference list = new PointerByReference();
        ReturnCodes.require(
                library.getFunction("C_GetFunctionList").invokeInt(new Object[] {list}), name + " does not start");
        functions = list.getValue();
        long code = attempt(Call.INITIALIZE, words(0, 0, 0, 0, OS_LOCKING_OK, 0));
        // Other code in this process may use the library too, so it is never finalized either.
        ReturnCodes.require(code == ReturnCodes.ALREADY_INITIALIZED ? 0 : code, name + " does not start");
    }

    /** {@code environment} is set for the whole process before the library first starts. */
    static Cryptoki load(String name, Map<String, String> environment) {
        try {
            return LOADED.computeIfAbsent(name, any -> {
                environment.forEach((variable, value) -> NativeLibrary.getInstance("c")
                        .getFunction("setenv")
                        .invokeInt(new Object[] {variable, value, 1}));
                return new Cryptoki(name);
            });
        } catch (LinkageError e) {
            throw new KeyboxException(
                    "the PKCS#11 library " + name + " cannot be loaded: "
                            + String.valueOf(e.getMessage()).lines().limit(2).collect(Collectors.joining(" ")),
                    e);
        }
    }

    void call(Call call, @Nullable Object... arguments) {
        ReturnCodes.require(
                attempt(call, arguments),
                "the token refuses " + call.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }

    /** Gives the return code. A {@code Long} is passed as CK_ULONG. */
    long attempt(Call call, @Nullable Object... arguments) {
        Object[] passed = Stream.of(arguments)
                .map(each -> each instanceof Long number ? new NativeLong(number) : each)
                .toArray();
        // The list begins with a version, padded to one word.
        return Integer.toUnsignedLong(com.sun.jna.Function.getFunction(functions.getPointer((call.place + 1L) * WORD))
                .invokeInt(passed));
    }

    List<Long> slotsWithTokens() {
        Memory slots = new Memory((long) MAX_SLOTS * WORD);
        NativeLongByReference count = new NativeLongByReference(new NativeLong(MAX_SLOTS));
        call(Call.GET_SLOT_LIST, (byte) 1, slots, count);
        return numbers(slots, count);
    }

    static List<Long> numbers(Memory array, NativeLongByReference count) {
        return LongStream.range(0, count.getValue().longValue())
                .mapToObj(i -> array.getNativeLong(i * WORD).longValue())
                .toList();
    }

    static byte[] words(long... values) {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * WORD).order(java.nio.ByteOrder.nativeOrder());
        for (long value : values) {
            if (WORD == Long.BYTES) {
                bytes.putLong(value);
            } else {
                bytes.putInt((int) value);
            }
        }
        return bytes.array();
    }

    @Override
    public String toString() {
        return library.getName();
    }
}

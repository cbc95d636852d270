package io.gatehouse.keybox.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import com.sun.jna.ptr.NativeLongByReference;
import io.gatehouse.keybox.pkcs11.Cryptoki.Call;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One session with a token, for one thread at a time. Objects are known by their handles. */
final class TokenSession {
    private static final long READ_WRITE = 2;
    private static final long SERIAL = 4;
    private static final long USER = 1;
    private static final int MAX_OBJECTS = 10_000;
    private static final int MAX_SIGNATURE_BYTES = 2048;

    private final Cryptoki library;
    private final long handle;
    private boolean loggedIn;

    TokenSession(Cryptoki library, long slot, boolean writing) {
        NativeLongByReference opened = new NativeLongByReference();
        library.call(Call.OPEN_SESSION, slot, SERIAL | (writing ? READ_WRITE : 0), null, null, opened);
        this.library = library;
        this.handle = opened.getValue().longValue();
    }

    /** False if the PIN is wrong. A login holds for all sessions of this process, until the last one closes. */
    boolean logIn(String pin) {
        if (!loggedIn) {
            byte[] bytes = pin.getBytes(UTF_8);
            long code = library.attempt(Call.LOGIN, handle, USER, bytes, (long) bytes.length);
            if (code == ReturnCodes.PIN_INCORRECT) {
                return false;
            }
            ReturnCodes.require(code == ReturnCodes.ALREADY_LOGGED_IN ? 0 : code, "the token refuses the login");
            loggedIn = true;
        }
        return true;
    }

    List<Long> find(Template wanted) {
        library.call(Call.FIND_OBJECTS_INIT, handle, wanted.toNative(), wanted.count());
        List<Long> found = new ArrayList<>();
        Memory batch = new Memory(64L * Cryptoki.WORD);
        NativeLongByReference count = new NativeLongByReference();
        do {
            library.call(Call.FIND_OBJECTS, handle, batch, 64L, count);
        } while (found.addAll(Cryptoki.numbers(batch, count)) && found.size() < MAX_OBJECTS);
        library.call(Call.FIND_OBJECTS_FINAL, handle);
        return found;
    }

    byte[] get(long object, long attribute) {
        Memory query = new Template().with(attribute, new byte[0]).toNative();
        library.call(Call.GET_ATTRIBUTE_VALUE, handle, object, query, 1L);
        int length = query.getNativeLong(2L * Cryptoki.WORD).intValue();
        Memory answer = new Template().with(attribute, new byte[length]).toNative();
        library.call(Call.GET_ATTRIBUTE_VALUE, handle, object, answer, 1L);
        return answer.getByteArray(3L * Cryptoki.WORD, length);
    }

    void set(long object, Template changes) {
        library.call(Call.SET_ATTRIBUTE_VALUE, handle, object, changes.toNative(), changes.count());
    }

    void create(Template object) {
        library.call(Call.CREATE_OBJECT, handle, object.toNative(), object.count(), new NativeLongByReference());
    }

    void destroy(long object) {
        library.call(Call.DESTROY_OBJECT, handle, object);
    }

    /** The public key, then the private one. */
    List<Long> generate(long mechanism, Template publicKey, Template privateKey) {
        NativeLongByReference madePublic = new NativeLongByReference();
        NativeLongByReference madePrivate = new NativeLongByReference();
        library.call(
                Call.GENERATE_KEY_PAIR,
                handle,
                new Template().with(mechanism, new byte[0]).toNative(),
                publicKey.toNative(),
                publicKey.count(),
                privateKey.toNative(),
                privateKey.count(),
                madePublic,
                madePrivate);
        return List.of(madePublic.getValue().longValue(), madePrivate.getValue().longValue());
    }

    byte[] sign(long key, Template mechanism, byte[] input) {
        Memory held = mechanism.toNative();
        try {
            library.call(Call.SIGN_INIT, handle, held, key);
            byte[] signature = new byte[MAX_SIGNATURE_BYTES];
            NativeLongByReference length = new NativeLongByReference(new NativeLong(signature.length));
            library.call(Call.SIGN, handle, input, (long) input.length, signature, length);
            return Arrays.copyOf(signature, length.getValue().intValue());
        } finally {
            // Some libraries read the mechanism's parameters only when they sign.
            held.close();
        }
    }

    /** Never fails: a session that cannot be closed is gone already. */
    void close() {
        library.attempt(Call.CLOSE_SESSION, handle);
    }
}

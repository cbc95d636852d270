package io.gatehouse.keybox.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pkcs11.Cryptoki.Call;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A token in a slot, with the sessions that this process keeps open to it. */
final class Token {
    private static final int MAX_SESSIONS = 16;
    private static final int WAIT_SECONDS = 10;
    private static final int FLAGS_AT = 96;
    private static final long LOGIN_REQUIRED = 0x4;
    private static final long INITIALIZED = 0x400;
    private static final Map<List<Object>, Token> KNOWN = new ConcurrentHashMap<>();

    private final Cryptoki library;
    private final long slot;
    private final Map<String, String> description = new HashMap<>();
    private final long flags;
    private final Deque<TokenSession> idle = new ConcurrentLinkedDeque<>();
    private final Semaphore sessions = new Semaphore(MAX_SESSIONS);
    private final Set<String> refusedPins = new HashSet<>();

    private Token(Cryptoki library, long slot) {
        this.library = library;
        this.slot = slot;
        Memory info = new Memory(512);
        library.call(Call.GET_INFO, info);
        describe("library-manufacturer", info, 2, 32);
        int afterFlags = (34 + Cryptoki.WORD - 1) / Cryptoki.WORD * Cryptoki.WORD + Cryptoki.WORD;
        describe("library-description", info, afterFlags, 32);
        description.put("library-version", info.getByte(afterFlags + 32L) + "." + info.getByte(afterFlags + 33L));
        library.call(Call.GET_SLOT_INFO, slot, info);
        description.put("slot-id", Long.toString(slot));
        describe("slot-description", info, 0, 64);
        describe("slot-manufacturer", info, 64, 32);
        library.call(Call.GET_TOKEN_INFO, slot, info);
        describe("token", info, 0, 32);
        describe("manufacturer", info, 32, 32);
        describe("model", info, 64, 16);
        describe("serial", info, 80, 16);
        flags = info.getNativeLong(FLAGS_AT).longValue();
    }

    private void describe(String name, Memory info, int at, int length) {
        description.put(
                name,
                new String(info.getByteArray(at, length), UTF_8)
                        .replace('\0', ' ')
                        .strip());
    }

    /** The one token that fits. */
    static Token find(Pkcs11Address address) {
        Cryptoki library = Cryptoki.load(address.library(), address.environment());
        List<Token> present = library.slotsWithTokens().stream()
                .map(slot -> new Token(library, slot))
                .filter(token -> (token.flags & INITIALIZED) != 0)
                .toList();
        List<Token> fitting = present.stream()
                .filter(token ->
                        token.description.entrySet().containsAll(address.token().entrySet()))
                .toList();
        if (fitting.size() != 1) {
            throw new KeyboxException(
                    (fitting.isEmpty() ? "no token fits " : "several tokens fit ") + address + "; the library has: "
                            + (present.isEmpty()
                                    ? "none"
                                    : present.stream().map(Token::toString).collect(Collectors.joining(", "))));
        }
        Token found = fitting.get(0);
        return KNOWN.computeIfAbsent(List.of(library, found.description), any -> found);
    }

    boolean needsLogin() {
        return (flags & LOGIN_REQUIRED) != 0;
    }

    /** With {@code keep} the session, and so the login, stays for the next caller. */
    <T> T read(Optional<String> pin, boolean keep, Function<TokenSession, T> work) {
        acquire();
        try {
            TokenSession pooled = idle.pollFirst();
            return use(
                    pooled != null ? pooled : new TokenSession(library, slot, false),
                    pin,
                    keep || pooled != null,
                    work);
        } finally {
            sessions.release();
        }
    }

    <T> T write(Optional<String> pin, Function<TokenSession, T> work) {
        return use(new TokenSession(library, slot, true), pin, false, work);
    }

    /** After a restart of the device all of them are dead. */
    void dropIdleSessions() {
        for (TokenSession session = idle.pollFirst(); session != null; session = idle.pollFirst()) {
            session.close();
        }
    }

    private <T> T use(TokenSession session, Optional<String> pin, boolean keep, Function<TokenSession, T> work) {
        boolean reusable = false;
        try {
            pin.ifPresent(given -> logIn(session, given));
            T result = work.apply(session);
            reusable = keep;
            return result;
        } finally {
            if (reusable) {
                idle.addFirst(session);
            } else {
                session.close();
            }
        }
    }

    /** A token locks after a few wrong PINs, so none is shown to it twice. */
    private synchronized void logIn(TokenSession session, String pin) {
        if (refusedPins.contains(pin) || !session.logIn(pin)) {
            refusedPins.add(pin);
            throw new KeyboxException("the PIN for the token " + this + " is wrong");
        }
    }

    private void acquire() {
        try {
            if (!sessions.tryAcquire(WAIT_SECONDS, TimeUnit.SECONDS)) {
                throw new KeyboxException("the token " + this + " has been busy for " + WAIT_SECONDS + " seconds");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KeyboxException("the wait for the token " + this + " was interrupted", e);
        }
    }

    @Override
    public String toString() {
        return "'" + description.get("token") + "' (slot " + slot + ")";
    }
}

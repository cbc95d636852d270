package io.gatehouse.web.feature.lua.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.JFunction;
import party.iroiro.luajava.lua54.Lua54;
import party.iroiro.luajava.lua54.Lua54Consts;
import party.iroiro.luajava.lua54.Lua54Natives;

/**
 * Moves values to and from a Lua state. A Lua string is a Java string in which each character stands for one byte, as
 * in headers. Nothing here may raise a Lua error, because that would jump over Java's frames.
 */
final class LuaStack implements AutoCloseable {
    private static final int PIECE = 8 << 10;
    private static final String OPENING = "return\"";

    /** Pushing this pushes what is on top already. */
    static final Object TOP = new Object();

    private final Lua54 lua = NativeLua.newState();
    private final Lua54Natives c = (Lua54Natives) lua.getLuaNatives();
    private final ShortStrings known = new ShortStrings(c);
    private final long main = lua.getPointer();
    private long thread = main;
    private @Nullable ByteBuffer scratch;

    Lua54Natives natives() {
        return c;
    }

    /** The coroutine that is calling Java, or else the main thread. */
    long thread() {
        return thread;
    }

    void use(long other) {
        thread = other;
    }

    boolean isOnMainThread() {
        return thread == main;
    }

    /** Pushes the compiled function. {@code source} may be bytecode, so it must not be a script's own text. */
    void loadTrusted(String source, String name) {
        ByteBuffer bytes = ByteBuffer.allocateDirect(source.length()).put(source.getBytes(ISO_8859_1));
        requireSuccess(c.luaJ_loadbuffer(thread, bytes, source.length(), "=" + name));
    }

    /** Pushes a function that runs the part with its argument as the globals. The prefix also rules out bytecode. */
    void load(Script.Part part) {
        loadTrusted("return function(_ENV, ...) " + part.source() + "\nend", part.name());
        requireSuccess(c.lua_pcall(thread, 0, 1, 0));
    }

    void requireSuccess(int status) {
        if (status != Lua54Consts.LUA_OK) {
            String message = read(-1) instanceof String text ? HeaderText.toText(text) : "the script failed";
            c.lua_pop(thread, 1);
            throw new ScriptError(message);
        }
    }

    /** Null, a Boolean, a Long, a Double, a String, or else {@link Other}. */
    @Nullable
    Object read(int index) {
        int type = c.lua_type(thread, index);
        return switch (type) {
            case Lua54Consts.LUA_TNONE, Lua54Consts.LUA_TNIL -> null;
            case Lua54Consts.LUA_TBOOLEAN -> c.lua_toboolean(thread, index) != 0;
            case Lua54Consts.LUA_TNUMBER -> number(index);
            case Lua54Consts.LUA_TSTRING -> known.read(thread, index, this::copy);
            default -> new Other(c.lua_typename(thread, type));
        };
    }

    /** A value that cannot leave Lua, such as a table. */
    record Other(String type) {}

    private String copy(int index) {
        ByteBuffer view = view(index);
        byte[] bytes = new byte[view.remaining()];
        view.get(bytes);
        return new String(bytes, ISO_8859_1);
    }

    private Object number(int index) {
        if (c.lua_isinteger(thread, index) != 0) {
            return c.lua_tointeger(thread, index);
        }
        return c.lua_tonumber(thread, index);
    }

    /** Lua's own memory: valid only while the string is on the stack. */
    ByteBuffer view(int index) {
        return (ByteBuffer) c.luaJ_todirectbuffer(thread, index);
    }

    void push(@Nullable Object value) {
        if (value == null) {
            c.lua_pushnil(thread);
        } else if (value instanceof String text) {
            pushString(text);
        } else if (value instanceof Boolean flag) {
            c.lua_pushboolean(thread, flag ? 1 : 0);
        } else if (value instanceof Double number) {
            c.lua_pushnumber(thread, number);
        } else if (value instanceof Number number) {
            c.lua_pushinteger(thread, number.longValue());
        } else if (value.equals(TOP)) {
            c.lua_pushvalue(thread, -1);
        } else if (value instanceof List<?> list) {
            c.lua_createtable(thread, list.size(), 0);
            for (int i = 0; i < list.size(); i++) {
                push(list.get(i));
                c.lua_rawseti(thread, -2, i + 1);
            }
        } else if (value instanceof Map<?, ?> map) {
            c.lua_createtable(thread, 0, map.size());
            map.forEach((name, entry) -> {
                push(name);
                push(entry);
                c.lua_rawset(thread, -3);
            });
        } else {
            c.luaJ_pushfunction(thread, (JFunction) value);
        }
    }

    private void pushString(String bytes) {
        if (bytes.length() > ShortStrings.MAX_LENGTH) {
            pushBytes(bytes);
        } else {
            known.push(thread, bytes, this::pushBytes);
        }
    }

    /** The binding passes only text as a string. Other bytes go in as a literal for Lua's compiler. */
    private void pushBytes(String bytes) {
        if (isAscii(bytes)) {
            c.luaJ_pushstring(thread, bytes);
            return;
        }
        int pieces = (bytes.length() + PIECE - 1) / PIECE;
        if (c.lua_checkstack(thread, pieces + 2) == 0) {
            throw new ScriptError("stack overflow");
        }
        for (int at = 0; at < bytes.length(); at += PIECE) {
            ByteBuffer literal = literal(bytes, at, Math.min(bytes.length(), at + PIECE));
            requireSuccess(c.luaJ_loadbuffer(thread, literal, literal.position(), "="));
            requireSuccess(c.lua_pcall(thread, 0, 1, 0));
        }
        c.lua_concat(thread, pieces);
    }

    private static boolean isAscii(String bytes) {
        for (int i = 0; i < bytes.length(); i++) {
            if (bytes.charAt(i) == 0 || bytes.charAt(i) > 0x7f) {
                return false;
            }
        }
        return true;
    }

    private ByteBuffer literal(String bytes, int from, int to) {
        if (scratch == null) {
            scratch = ByteBuffer.allocateDirect(2 * PIECE + OPENING.length() + 1);
        }
        ByteBuffer literal = scratch.clear().put(OPENING.getBytes(ISO_8859_1));
        for (int i = from; i < to; i++) {
            char next = bytes.charAt(i);
            if (next == '"' || next == '\\' || next == '\n' || next == '\r') {
                literal.put((byte) '\\');
            }
            literal.put((byte) (next == '\n' ? 'n' : next == '\r' ? 'r' : next));
        }
        return literal.put((byte) '"');
    }

    @Override
    public void close() {
        lua.close();
    }
}

package io.gatehouse.web.feature.lua.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import org.jspecify.annotations.Nullable;

/** The arguments of a call from a script, counted from 1. Strings are bytes, one to a character. */
public final class Arguments {
    /** What Java needs to keep a string, beyond its bytes. */
    private static final int OVERHEAD = 200;

    private final Run run;
    private final String function;
    private final int skipped;

    Arguments(Run run, String function, int skipped) {
        this.run = run;
        this.function = function;
        this.skipped = skipped;
    }

    public Budget budget() {
        return run.budget();
    }

    public boolean isNil(int number) {
        return read(number) == null;
    }

    /** As in Lua, only nil and false are false. */
    public boolean flag(int number) {
        Object value = read(number);
        return value != null && !value.equals(false);
    }

    /** As in Lua, a number serves as a string. */
    public String bytes(int number) {
        Object value = read(number);
        if (value instanceof Number) {
            return ISO_8859_1.decode(run.stack().view(number + skipped)).toString();
        }
        if (value instanceof String bytes) {
            return bytes;
        }
        throw wrongType(number, "string", value);
    }

    /** Bytes that the gateway will keep until the run ends. */
    public String kept(int number) {
        String bytes = bytes(number);
        budget().hold(bytes.length() + OVERHEAD);
        return bytes;
    }

    public String text(int number) {
        return HeaderText.toText(bytes(number));
    }

    public long integer(int number, long least, long most) {
        Object value = read(number);
        if (value instanceof String digits && digits.matches("-?\\d{1,18}")) {
            value = Long.parseLong(digits);
        }
        if (!(value instanceof Number given)) {
            throw wrongType(number, "number", value);
        }
        if (given.doubleValue() % 1 != 0 || given.longValue() < least || given.longValue() > most) {
            throw bad(number, "a whole number from " + least + " to " + most + " expected");
        }
        return given.longValue();
    }

    /** A string, number or boolean; null for nil. */
    public @Nullable Object scalar(int number) {
        Object value = read(number);
        if (value instanceof LuaStack.Other) {
            throw wrongType(number, "string, number or boolean", value);
        }
        return value;
    }

    /** Whether it is nil or something that {@link #scalar} gives. */
    public boolean isScalar(int number) {
        return !(read(number) instanceof LuaStack.Other);
    }

    public <T> T object(int number, Class<T> type, String kind) {
        Object object = run.objectAt(number + skipped);
        if (!type.isInstance(object)) {
            throw wrongType(number, kind, read(number));
        }
        return type.cast(object);
    }

    public ScriptError bad(int number, String why) {
        return new ScriptError("bad argument #" + number + " to '" + function + "' (" + why + ")");
    }

    private ScriptError wrongType(int number, String expected, @Nullable Object found) {
        return bad(number, expected + " expected, got " + typeOf(found));
    }

    static String typeOf(@Nullable Object value) {
        if (value instanceof LuaStack.Other other) {
            return other.type();
        }
        return value == null
                ? "nil"
                : value instanceof String ? "string" : value instanceof Number ? "number" : "boolean";
    }

    private @Nullable Object read(int number) {
        return run.stack().read(number + skipped);
    }
}

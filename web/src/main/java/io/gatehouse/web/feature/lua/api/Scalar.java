package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.HeaderText;
import io.gatehouse.web.core.session.AttributeMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A Lua string, number or boolean as it is stored: text that others can read, and the type to restore. */
record Scalar(Type type, String text) {
    enum Type {
        TEXT,
        /** A string that is not UTF-8; each character stands for a byte. */
        BYTES,
        INTEGER,
        FLOAT,
        BOOLEAN
    }

    static Scalar of(Object value) {
        if (value instanceof String bytes) {
            String text = HeaderText.toText(bytes);
            return HeaderText.fromText(text).equals(bytes)
                    ? new Scalar(Type.TEXT, text)
                    : new Scalar(Type.BYTES, bytes);
        }
        return new Scalar(
                value instanceof Long ? Type.INTEGER : value instanceof Double ? Type.FLOAT : Type.BOOLEAN,
                value.toString());
    }

    /** What Java holds as text, for a script. */
    static @Nullable String bytesOf(@Nullable String text) {
        return text == null ? null : HeaderText.fromText(text);
    }

    Object toLua() {
        return switch (type) {
            case TEXT -> HeaderText.fromText(text);
            case BYTES -> text;
            case INTEGER -> Long.valueOf(text);
            case FLOAT -> Double.valueOf(text);
            case BOOLEAN -> Boolean.valueOf(text);
        };
    }

    String encode() {
        return AttributeMap.encode(Map.of(type.name(), text));
    }

    static Scalar decode(String stored) {
        Map.Entry<String, String> only =
                AttributeMap.decode(stored).entrySet().iterator().next();
        return new Scalar(Type.valueOf(only.getKey()), only.getValue());
    }

    /** Conditions and delegation rules read request attributes through this. */
    @Override
    public String toString() {
        return text;
    }
}

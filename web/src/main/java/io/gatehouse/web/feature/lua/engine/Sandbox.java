package io.gatehouse.web.feature.lua.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The Lua half of the sandbox, compiled once and without line numbers, so that errors name the script's lines. */
final class Sandbox {
    private static final List<String> PARTS =
            List.of("budget", "library", "control", "sizes", "patterns", "views", "runs");

    private static List<String> bytecode = List.of();

    private Sandbox() {}

    static synchronized List<String> bytecode() {
        if (bytecode.isEmpty()) {
            bytecode = PARTS.stream().map(Sandbox::compile).toList();
        }
        return bytecode;
    }

    private static String compile(String name) {
        try (LuaStack stack = new LuaStack();
                InputStream source = requireNonNull(Sandbox.class.getResourceAsStream(name + ".lua"))) {
            stack.natives().luaL_openlibs(stack.thread());
            stack.loadTrusted("return string.dump(..., true)", "compiler");
            stack.loadTrusted(new String(source.readAllBytes(), ISO_8859_1), name);
            stack.requireSuccess(stack.natives().lua_pcall(stack.thread(), 1, 1, 0));
            return (String) requireNonNull(stack.read(-1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

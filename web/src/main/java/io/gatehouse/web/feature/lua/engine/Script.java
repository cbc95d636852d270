package io.gatehouse.web.feature.lua.engine;

import io.gatehouse.http.HeaderText;
import java.util.List;
import java.util.Map;

/**
 * Everything that an interpreter is made from.
 *
 * @param parts one or two, which run in this order at the start of each run
 * @param variables globals that the configuration sets, as bytes
 */
public record Script(List<Part> parts, Map<String, String> variables, Limits limits) {
    /** {@code name} is what error messages call it. Each character of {@code source} stands for a byte. */
    public record Part(String name, String source) {

        /** Throws a {@link ScriptError} that starts with the name and the line. */
        public static Part compiled(String name, String text) {
            Part part = new Part(name, HeaderText.fromText(text));
            try (LuaStack stack = new LuaStack()) {
                // On its own first, so that the text cannot close the function that it is wrapped in.
                stack.loadTrusted(" " + part.source, name);
                stack.load(part);
            }
            return part;
        }
    }
}

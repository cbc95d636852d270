package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaMatcher;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.config.pattern.PatternBudgetException;
import io.gatehouse.testing.Rewritten;
import java.util.Random;
import org.junit.jupiter.api.Test;
import party.iroiro.luajava.Lua;
import party.iroiro.luajava.lua54.Lua54;
import party.iroiro.luajava.value.LuaValue;

class LuaPatternTest {
    private static final String[] PIECES = {
        "a", "b", "1", " ", ".", "%a", "%D", "%s", "%p", "%W", "%.", "%", "*", "+", "-", "?", "(", ")", "()", "(a)",
        "(.-)", "[", "]", "[^", "[a-c]", "[%d-]", "[]a]", "^", "$", "%1", "%b()", "%f[%w]", "é"
    };

    private static String find(LuaPattern pattern, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        LuaMatcher matcher = pattern.matcher(1_000_000);
        for (int start = 0; start <= (pattern.isAnchored() ? 0 : bytes.length); start++) {
            int end = matcher.matchAt(bytes, start, bytes.length, true);
            if (end >= 0) {
                return (start + 1) + "-" + end;
            }
        }
        return "none";
    }

    @Test
    void matchesAsRealLuaDoes() {
        Random random = new Random(54);
        int found = 0;
        try (Lua lua = new Lua54()) {
            lua.openLibrary("string");
            lua.run(
                    "function find(s, p) local ok, a, b = pcall(string.find, s, p) return not ok and 'error' or a and a .. '-' .. b or 'none' end");
            LuaValue luaFind = lua.get("find");
            for (int i = 0; i < 30_000; i++) {
                String written = Rewritten.soup(random, 1 + random.nextInt(5), PIECES);
                String text = Rewritten.soup(
                        random, random.nextInt(9), "a", "b", "1", " ", "(", ")", ".", "-", "]", "$", "^", "é");
                String expected = luaFind.call(text, written)[0].toString();
                try {
                    assertThat(find(LuaPattern.compile(written), text))
                            .as("%s in %s", written, text)
                            .isEqualTo(expected);
                    found += expected.equals("none") ? 0 : 1;
                } catch (InvalidValueException e) {
                    // Lua meets a fault only if it gets that far, and searches for text without magic as it is.
                    assertThat(written.matches("[^^$*+?.(\\[%-]*") || !expected.contains("-"))
                            .as("%s in %s", written, text)
                            .isTrue();
                }
            }
        }
        assertThat(found).isGreaterThan(1000);
    }

    @Test
    void aWholeMatchBacktracksAndHasABudget() {
        assertThat(LuaPattern.compile("order_.-").matchesAll("order_12")).isTrue();
        assertThat(LuaPattern.compile("order").matchesAll("order_12")).isFalse();
        assertThatThrownBy(() -> LuaPattern.compile(".*.*.*.*x").isFoundIn("a".repeat(999)))
                .isInstanceOf(PatternBudgetException.class);
    }
}

package io.gatehouse.web.feature.lua.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.web.feature.lua.api.RunContext;
import io.gatehouse.web.feature.lua.api.ScriptApi;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a script can reach, and what stops it. */
class SandboxTest {
    private static final Limits SMALL = new Limits(300_000, Duration.ofMinutes(1), 2 << 20);

    private static Interpreters states(String source, Limits limits) {
        return new Interpreters(
                new Script(List.of(Script.Part.compiled("test.lua", source)), Map.of(), limits), ScriptApi.API, 8);
    }

    private static @Nullable Object call(Interpreters states, @Nullable Object argument) {
        try (Run run = states.begin(new RunContext(() -> "Test", Optional.empty()))) {
            return run.call("main", argument);
        }
    }

    private static @Nullable Object run(String body, Limits limits) {
        try (Interpreters states = states("function main() " + body + " end", limits)) {
            return call(states, null);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "io",
                "debug",
                "java",
                "dofile",
                "loadfile",
                "warn",
                "os.execute",
                "os.getenv",
                "os.exit",
                "os.remove",
                "os.rename",
                "os.tmpname",
                "os.setlocale",
                "string.dump",
                "('').dump",
                "package.loadlib",
                "package.searchers",
                "load('return io')()",
                "load('\\27Lua')",
                "getmetatable('')",
                "getmetatable(_G)",
                "getmetatable(nevis.io.tracer.new())",
                "pcall(require, 'io')",
                "pcall(require, 'java')",
                "pcall(setmetatable, {}, {__gc = print})"
            })
    void filesProcessesAndJavaAreOutOfReach(String expression) {
        assertThat(run("return not " + expression, SMALL)).isEqualTo(true);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "while true do pcall(function() while true do end end) end",
                "pcall(function() while true do end end) return 'survived'",
                "xpcall(function() while true do end end, function() while true do end end)",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "coroutine.wrap(function() local x <close> = setmetatable({}, {__close = function() while true do end end}) while true do end end)()",
                "local m = {} function m.__close() local a <close> = setmetatable({}, m) while true do end end m.__close()",
                "local function deep() while true do pcall(deep) end end deep()",
                "load('while true do end')()",
                "return ('a'):rep(40):find(('a*'):rep(20) .. 'b')",
                "return pcall(string.gsub, (' '):rep(100000), '%s+x', '')",
                "for _ in ('('):rep(100000):gmatch('%b()') do end",
                "return ('a'):rep(500000):find(('a'):rep(250000) .. 'b', 1, true)",
                "table.move({}, 1, 1 << 50, 2)",
                "table.insert(setmetatable({}, {__len = function() return 1 << 50 end}), 1, 0)",
                "table.remove(setmetatable({}, {__len = function() return 1 << 50 end}), 1)",
                "table.sort(setmetatable({}, {__len = function() return 1 << 30 end}), rawequal)"
            })
    void nothingEscapesTheInstructionBudget(String body) {
        assertThatThrownBy(() -> run(body, SMALL)).hasMessageContaining("Script.MaxInstructions");
    }

    /** Without a guard, each would end normally after taking some 64 MB. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "local s = 'x' for i = 1, 26 do s = s .. s end",
                "coroutine.wrap(function() local s = 'x' for i = 1, 26 do s = s .. s end end)()",
                "local t = {} for i = 1, 1e6 do t[i] = {} end",
                "('x'):rep(1 << 26)",
                "string.pack('c67000000', '')",
                "local t = {} for i = 1, 640 do t[i] = big end table.concat(t)",
                "local t = {} for i = 1, 640 do t[i] = big end string.format(('%s'):rep(640), table.unpack(t))",
                "local t = {} for i = 1, 640 do t[i] = setmetatable({}, {__name = big}) end string.format(('%s'):rep(640), table.unpack(t))",
                "local t = setmetatable({}, {__index = rawequal}) table.move(t, 1, 1 << 22, 1) t = nil",
                "('x'):rep(640):gsub('.', big)",
                "('x'):rep(640):gsub('.', {x = big})",
                "big:gsub('.+', ('%0'):rep(640))",
                "local r = nevis.filter.lua.response.new() for i = 1, 640 do r:addHeader('A', big) end"
            })
    void nothingEscapesTheMemoryBudget(String body) {
        String caught = "local big = ('x'):rep(100000) pcall(function() ; " + body + " end)";
        assertThatThrownBy(() -> run(caught, new Limits(20_000_000, SMALL.time(), SMALL.memory())))
                .hasMessageContaining("Script.MaxMemory");
    }

    @Test
    void garbageDoesNotCountAndSlowInstructionsDo() {
        assertThat(run("for i = 1, 100 do local s = ('x'):rep(500000) end return (''):rep(1 << 60)", SMALL))
                .isEqualTo("");
        assertThatThrownBy(() -> run(
                        "local s = ('x'):rep(100000) while true do utf8.len(s) end",
                        new Limits(Integer.MAX_VALUE, Duration.ofMillis(20), SMALL.memory())))
                .hasMessageContaining("Script.MaxTime");
    }

    @Test
    void aRunLeavesNothingForTheNext() {
        try (Interpreters states = states("""
                local count = 0
                function main()
                  count = count + 1
                  local seen = global or string.mark or ('').mark or table.mark or nevis.io.mark or package.loaded.mark
                    or require('Utils').mark or os.raw or utf8.viaPairs or not string.len or _G.viaG or viaLoad or math.pi ~= math.acos(-1) or count > 1
                  global, string.mark, table.mark, nevis.io.mark, package.loaded.mark = 1, 1, 1, 1, 1
                  require('Utils').mark, _G.viaG, math.pi = 1, 1, 3
                  load('viaLoad = 1')()
                  rawset(os, 'raw', 1)
                  select(2, pairs(utf8)).viaPairs, string.len = 1, nil
                  assert(('').mark == 1 and viaG and viaLoad)
                  local number = math.random(0)
                  math.randomseed(1)
                  return seen and 'seen' or number
                end
                """, SMALL)) {
            assertThat(Stream.generate(() -> call(states, null)).limit(4))
                    .hasOnlyElementsOfType(Long.class)
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void anyBytesCrossUnchangedInParallelRuns() {
        try (Interpreters states = states("function main(bytes) return #bytes .. ':' .. bytes end", SMALL)) {
            Parallel.run(8, seed -> {
                Random random = new Random(seed);
                for (int i = 0; i < 50; i++) {
                    byte[] bytes = new byte[random.nextInt(i % 2 == 0 ? 10 : 40_000)];
                    random.nextBytes(bytes);
                    String text = new String(bytes, ISO_8859_1);
                    assertThat(call(states, text)).isEqualTo(bytes.length + ":" + text);
                }
                return true;
            });
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            local x = nil .. 'a' | attempt to concatenate a nil value
            string.find(nil, 'a') | bad argument #1 to 'find' (string expected, got nil)
            error({}) | the script raised a table as an error
            nevis.io.tracer.new().info('x') | 'info' must be called on a tracer, with a colon
            nevis.filter.lua.response.new():setStatus(99) | bad argument #1 to 'setStatus' (a whole number from 200 to 599 expected)
            require('GlobalStore').new():getAttribute('a') | the global store can be read and written only in a hook
            """)
    void anErrorNamesTheScriptsLine(String statement, String message) {
        assertThatThrownBy(() -> run("\n\n" + statement, SMALL)).hasMessage("test.lua:3: " + message);
    }

    @Test
    void theGuardedLibraryAnswersAsLuasOwnDoes() throws IOException {
        String source;
        try (InputStream in = requireNonNull(SandboxTest.class.getResourceAsStream("library-cases.lua"))) {
            source = new String(in.readAllBytes(), UTF_8);
        }
        Programs.Result real = Programs.run(
                new ProcessBuilder(Programs.require("lua5.4").toString(), "-"), source + "\nio.write(main())");
        assertThat(real.exitCode()).as(real.output()).isZero();
        try (Interpreters states = states(source, new Limits(20_000_000, SMALL.time(), 16 << 20))) {
            assertThat(String.valueOf(call(states, null)).lines().toList())
                    .isEqualTo(real.output().lines().toList());
        }
    }

    /** As after a redeployment, when the earlier class loader still holds its library. */
    @Test
    void anotherClassLoaderLoadsTheNativeLibraryAgain() throws Exception {
        assertThat(run("return _VERSION", SMALL)).isEqualTo("Lua 5.4");
        ClassLoader original = SandboxTest.class.getClassLoader();
        ClassLoader fresh = new ClassLoader(ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                try (InputStream in = original.getResourceAsStream(name.replace('.', '/') + ".class")) {
                    byte[] bytes = requireNonNull(in).readAllBytes();
                    return defineClass(name, bytes, 0, bytes.length);
                } catch (IOException e) {
                    throw new ClassNotFoundException(name, e);
                }
            }

            @Override
            protected @Nullable URL findResource(String name) {
                return original.getResource(name);
            }
        };
        assertThatThrownBy(() -> fresh.loadClass(Script.Part.class.getName())
                        .getMethod("compiled", String.class, String.class)
                        .invoke(null, "again.lua", "\nend"))
                .cause()
                .hasMessageStartingWith("again.lua:2: ");
    }

    @Test
    void theManualNamesEveryFunction() throws IOException {
        String manual = Files.readString(Path.of("../docs/lua.md"));
        Stream.concat(ScriptApi.API.kinds().stream(), ScriptApi.API.modules().stream())
                .flatMap(functions -> functions.names().stream())
                .forEach(name -> assertThat(manual).containsPattern("[`.]" + name + "\\("));
    }

    @Test
    void anErrorCannotForgeOrFloodTheLog() {
        assertThatThrownBy(() -> run("error(('\\nSEVERE'):rep(10000))", SMALL))
                .asString()
                .hasLineCount(1)
                .hasSizeLessThan(2000);
    }
}

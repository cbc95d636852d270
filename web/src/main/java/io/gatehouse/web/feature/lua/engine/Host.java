package io.gatehouse.web.feature.lua.engine;

import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.lua54.Lua54Natives;

/** What the Lua half of the sandbox asks of Java. Scripts cannot reach these functions. */
final class Host {

    static final Map<String, Function<Run, @Nullable Object>> FUNCTIONS = Map.of(
            "noteTraces",
            Host::noteTraces,
            "spend",
            Host::spend,
            "outOfMemory",
            Host::outOfMemory,
            "rehearse",
            Host::rehearse,
            "alone",
            Host::alone);

    private Host() {}

    private static @Nullable Object spend(Run run) {
        run.budget().spend(number(run, 1));
        return null;
    }

    private static @Nullable Object noteTraces(Run run) {
        run.noteTraces();
        return null;
    }

    private static @Nullable Object outOfMemory(Run run) {
        throw run.budget().outOfMemory();
    }

    /** Takes the kind of search, the subject or false for the last one, the pattern, the start and the most matches. */
    private static @Nullable Object rehearse(Run run) {
        LuaStack stack = run.stack();
        if (stack.natives().lua_toboolean(stack.thread(), 2) != 0) {
            run.rehearsal().setSubject(stack.view(2));
        }
        PatternCost.Search search = PatternCost.Search.valueOf(String.valueOf(stack.read(1)));
        run.rehearsal().pay(search, String.valueOf(stack.read(3)), number(run, 4), number(run, 5));
        return null;
    }

    /** Calls a C function while no other state does so. */
    private static synchronized @Nullable Object alone(Run run) {
        Lua54Natives c = run.stack().natives();
        long thread = run.stack().thread();
        run.stack().requireSuccess(c.lua_pcall(thread, c.lua_gettop(thread) - 1, 1, 0));
        return LuaStack.TOP;
    }

    private static long number(Run run, int index) {
        return (long) run.stack().natives().lua_tonumber(run.stack().thread(), index);
    }
}

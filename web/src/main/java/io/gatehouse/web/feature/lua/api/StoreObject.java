package io.gatehouse.web.feature.lua.api;

import io.gatehouse.persistence.scripts.ScriptEntry;
import io.gatehouse.persistence.scripts.ScriptStore;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import io.gatehouse.web.feature.lua.engine.ScriptObject;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One name space of the global store. */
record StoreObject(RunContext context, String store) implements ScriptObject {
    static final Functions<StoreObject> METHODS = Functions.ofKind("store", StoreObject.class)
            .query(
                    "getAttribute",
                    (self, arguments) -> self.entries(arguments)
                            .find(self.name(arguments))
                            .map(StoreObject::valueOf)
                            .orElse(null))
            .action("setAttribute", StoreObject::set)
            .query("addAttribute", StoreObject::add)
            .query("removeAttribute", StoreObject::remove)
            .query("increment", StoreObject::increment);

    static final Functions<RunContext> MODULE = Functions.ofModule("GlobalStore", RunContext.class)
            .query(
                    "new",
                    (context, arguments) ->
                            new StoreObject(context, arguments.isNil(1) ? "default" : limited(arguments, 1, 100)));

    private static final int MAX_NAME_BYTES = 1000;
    private static final int MAX_VALUE_BYTES = 64 << 10;
    /** Waiting for the database takes no processor time, so this is what limits it. */
    private static final int ACCESS_COST = 20_000;

    private void set(Arguments arguments) {
        Optional<ScriptEntry> entry = Optional.ofNullable(arguments.scalar(2)).map(value -> entry(value, arguments));
        exchange(arguments, before -> entry);
    }

    private boolean add(Arguments arguments) {
        Object value = arguments.scalar(2);
        if (value == null) {
            throw arguments.bad(2, "a value expected");
        }
        ScriptEntry entry = entry(value, arguments);
        return exchange(arguments, before -> before.or(() -> Optional.of(entry)))
                .isEmpty();
    }

    private @Nullable Object remove(Arguments arguments) {
        return exchange(arguments, before -> Optional.empty())
                .map(StoreObject::valueOf)
                .orElse(null);
    }

    private long increment(Arguments arguments) {
        long step = arguments.isNil(2) ? 1 : arguments.integer(2, Long.MIN_VALUE, Long.MAX_VALUE);
        ScriptEntry first = entry(step, arguments);
        return exchange(
                                arguments,
                                before -> Optional.of(
                                        before.map(entry -> plus(entry, step)).orElse(first)))
                        .map(StoreObject::countOf)
                        .orElse(0L)
                + step;
    }

    private static ScriptEntry plus(ScriptEntry entry, long step) {
        return new ScriptEntry(entry.name(), Scalar.of(countOf(entry) + step).encode(), entry.expiresAt());
    }

    private static long countOf(ScriptEntry entry) {
        if (valueOf(entry) instanceof Long count) {
            return count;
        }
        throw new ScriptError("the attribute to increment is not an integer");
    }

    /** Returns the entry as it was before. */
    private Optional<ScriptEntry> exchange(Arguments arguments, UnaryOperator<Optional<ScriptEntry>> change) {
        try {
            return entries(arguments).change(name(arguments), change);
        } catch (ScriptStore.FullException e) {
            throw new ScriptError(String.valueOf(e.getMessage()));
        }
    }

    /** The third argument is the timeout. */
    private ScriptEntry entry(Object value, Arguments arguments) {
        if (value instanceof String) {
            limited(arguments, 2, MAX_VALUE_BYTES);
        }
        Optional<Long> expiresAt = arguments.isNil(3)
                ? Optional.empty()
                : Optional.of(context.store().now() + 1000 * arguments.integer(3, 1, SessionObject.MAX_SECONDS));
        return new ScriptEntry(name(arguments), Scalar.of(value).encode(), expiresAt);
    }

    private ScriptStore entries(Arguments arguments) {
        arguments.budget().spend(ACCESS_COST);
        return context.store().entries();
    }

    private ScriptEntry.Name name(Arguments arguments) {
        return new ScriptEntry.Name(store, limited(arguments, 1, MAX_NAME_BYTES));
    }

    private static String limited(Arguments arguments, int number, int most) {
        String bytes = arguments.bytes(number);
        if (bytes.length() > most) {
            throw arguments.bad(number, "longer than " + most + " bytes");
        }
        return bytes;
    }

    static Object valueOf(ScriptEntry entry) {
        return Scalar.decode(entry.value()).toLua();
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}

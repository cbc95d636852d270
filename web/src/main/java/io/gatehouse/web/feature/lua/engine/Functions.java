package io.gatehouse.web.feature.lua.engine;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The methods of one kind of object, or the functions of a module. Filled once, when its class is loaded. */
public final class Functions<T> {
    /** Returns null, bytes as a String, a number, a Boolean, a List or Map of these, or a {@link ScriptObject}. */
    @FunctionalInterface
    public interface Body<T> {
        @Nullable
        Object call(T self, Arguments arguments);
    }

    private static final int CALL_COST = 50;

    private final String name;
    private final Class<T> type;
    private final boolean methods;
    private final Map<String, Body<T>> bodies = new LinkedHashMap<>();

    private Functions(String name, Class<T> type, boolean methods) {
        this.name = name;
        this.type = type;
        this.methods = methods;
    }

    public static <T> Functions<T> ofKind(String kind, Class<T> type) {
        return new Functions<>(kind, type, true);
    }

    /** Each function is given the context of the run. */
    public static <T> Functions<T> ofModule(String name, Class<T> context) {
        return new Functions<>(name, context, false);
    }

    public Functions<T> query(String function, Body<T> body) {
        bodies.put(function, body);
        return this;
    }

    public Functions<T> action(String function, BiConsumer<T, Arguments> body) {
        return query(function, (self, arguments) -> {
            body.accept(self, arguments);
            return null;
        });
    }

    public String name() {
        return name;
    }

    public Set<String> names() {
        return Collections.unmodifiableSet(bodies.keySet());
    }

    Function<Run, @Nullable Object> bind(String function) {
        Body<T> body = requireNonNull(bodies.get(function));
        return run -> {
            run.budget().spend(CALL_COST);
            Object self = methods ? run.objectAt(1) : run.context();
            if (!type.isInstance(self)) {
                throw new ScriptError("'" + function + "' must be called on a " + name + ", with a colon");
            }
            return body.call(type.cast(self), new Arguments(run, function, methods ? 1 : 0));
        };
    }
}

package io.gatehouse.web.entry;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Reaches a container's own objects, whose classes the EAR cannot name. */
final class Internals {
    private static final Logger LOG = Logger.getLogger(Internals.class.getName());
    private static final String UNEXPECTED = "This server's internals are not the expected ones.";
    private static final ClassValue<Map<String, Method>> METHODS = new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private Internals() {}

    /** Calls each method on the result of the one before. */
    static @Nullable Object follow(@Nullable Object start, String... names) {
        Object current = start;
        try {
            for (String name : names) {
                if (current == null) {
                    return null;
                }
                current = method(current, name).invoke(current);
            }
            return current;
        } catch (ReflectiveOperationException e) {
            LOG.log(Level.WARNING, UNEXPECTED, e);
            return null;
        }
    }

    static void set(@Nullable Object target, String setter, int value) {
        try {
            if (target != null) {
                method(target, setter, int.class).invoke(target, value);
            }
        } catch (ReflectiveOperationException e) {
            LOG.log(Level.WARNING, UNEXPECTED, e);
        }
    }

    private static Method method(Object target, String name, Class<?>... parameters) throws NoSuchMethodException {
        Map<String, Method> known = METHODS.get(target.getClass());
        Method method = known.get(name);
        if (method == null) {
            method = target.getClass().getMethod(name, parameters);
            // Spares each call the check of its caller.
            method.trySetAccessible();
            known.put(name, method);
        }
        return method;
    }
}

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
                Map<String, Method> known = METHODS.get(current.getClass());
                Method method = known.get(name);
                if (method == null) {
                    method = current.getClass().getMethod(name);
                    // Spares each call the check of its caller.
                    method.trySetAccessible();
                    known.put(name, method);
                }
                current = method.invoke(current);
            }
            return current;
        } catch (ReflectiveOperationException e) {
            LOG.log(Level.WARNING, "This server's internals are not the expected ones.", e);
            return null;
        }
    }
}

package io.gatehouse.persistence.session;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.function.Consumer;

/** A real store whose calls a test can fail or disturb. Both hooks get the method's name. */
final class Intercepted {
    private Intercepted() {}

    static SessionStore store(SessionStore real, Consumer<String> before, Consumer<String> after) {
        return (SessionStore) Proxy.newProxyInstance(
                Intercepted.class.getClassLoader(), new Class<?>[] {SessionStore.class}, (proxy, method, arguments) -> {
                    before.accept(method.getName());
                    try {
                        Object result = method.invoke(real, arguments);
                        after.accept(method.getName());
                        return result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}

package io.gatehouse.web.core.component;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.exchange.SideCall;
import java.util.Optional;
import java.util.function.Supplier;

/** Everything that a component is made from. Valid while it is being made. */
public interface Setup {

    String name();

    Settings settings();

    ContextConfig context();

    Services services();

    AuthConfig auth();

    /** What the components of the whole configuration have to agree on. */
    Registry registry();

    /** Another servlet of the same web.xml. */
    <T> T servlet(String name, Class<T> type);

    /** For calling a servlet later, with the filters that are mapped to its name. */
    SideCall.Target callable(String servletName);

    /**
     * A store, pool or cache that lives on across reloads for as long as some configuration asks for an equal key. It
     * is closed, if it can be, after the last of them.
     */
    <T> T shared(Object key, Class<T> type, Supplier<T> maker);

    <T extends AutoCloseable> T closedWithConfiguration(T resource);

    /** Runs if the whole configuration goes into service, and not if it is refused. */
    void onActivation(Runnable action);

    default <T> T get(Parameter<T> parameter) {
        return settings().get(parameter);
    }

    default <T> Optional<T> find(Parameter<T> parameter) {
        return settings().find(parameter);
    }

    /** Tells this component from every other, in a form that fits into the name of a session attribute. */
    default String key() {
        return Secrets.shortHash(context().host() + context().path() + " " + name(), 9);
    }
}

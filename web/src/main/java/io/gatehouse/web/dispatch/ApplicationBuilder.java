package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.component.UserClasses;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.core.page.MediaTypes;
import io.gatehouse.web.dispatch.routing.ContextRouter;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import java.net.URLClassLoader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the filters and servlets of one context. A servlet is made when it is first needed, so order does not matter. */
final class ApplicationBuilder {
    private final Snapshot.Parts parts;

    private final ContextConfig context;
    private final MediaTypes mediaTypes;
    private final Map<String, ComponentInstance> filters = new HashMap<>();
    private final Map<String, ComponentInstance> servlets = new HashMap<>();
    private final Application application;
    private @Nullable ClassLoader userClasses;

    ApplicationBuilder(Snapshot.Parts parts, ContextRouter router) {
        this.parts = parts;

        this.context = router.context();
        this.mediaTypes = new MediaTypes(context.webApp().mimeTypes());
        ComponentInstance files = new ComponentInstance(
                "static files",
                parts.catalog().defaultServlet(context),
                RequestFlags.PARAMETER.type().parse(""),
                mediaTypes);
        this.application = new Application(
                router,
                filters,
                servlets,
                files,
                new ErrorPages(context.webApp().errorPages(), mediaTypes));
    }

    Application build() {
        context.webApp().servlets().keySet().forEach(this::servletNamed);
        context.webApp().filters().forEach((name, config) -> filters.put(name, make(config, Filter.class)));
        return application;
    }

    private ComponentInstance servletNamed(String name) {
        ComponentInstance instance = servlets.get(name);
        if (instance == null) {
            instance = make(requireNonNull(context.webApp().servlets().get(name)), Servlet.class);
            servlets.put(name, instance);
        }
        return instance;
    }

    private ComponentInstance make(ComponentConfig config, Class<?> kind) {
        try {
            Object component = config instanceof ComponentConfig.Declared declared
                    ? parts.catalog().type(declared.declaration()).factory().apply(new ComponentSetup(declared))
                    : makeCustom((ComponentConfig.Custom) config, kind);
            return new ComponentInstance(config.name(), component, ComponentInstance.flagsOf(config), mediaTypes);
        } catch (ServletException | RuntimeException | LinkageError e) {
            throw new IllegalStateException(
                    config.location() + ": error: '" + config.name() + "' cannot start: " + e.getMessage(), e);
        }
    }

    private Object makeCustom(ComponentConfig.Custom config, Class<?> kind) throws ServletException {
        Object component = UserClasses.create(config.className(), kind, userClasses());
        InitParameters parameters = new InitParameters(config, parts.servletContext());
        if (component instanceof Filter filter) {
            filter.init(parameters);
            parts.cleanUps().push(filter::destroy);
        } else if (component instanceof Servlet servlet) {
            servlet.init(parameters);
            parts.cleanUps().push(servlet::destroy);
        }
        return component;
    }

    private ClassLoader userClasses() {
        if (userClasses == null) {
            URLClassLoader loader = UserClasses.loader(context.docBase());
            parts.cleanUps().push(loader);
            userClasses = loader;
        }
        return userClasses;
    }

    private final class ComponentSetup implements Setup {
        private final ComponentConfig.Declared config;

        ComponentSetup(ComponentConfig.Declared config) {
            this.config = config;
        }

        @Override
        public String name() {
            return config.name();
        }

        @Override
        public Settings settings() {
            return config.settings();
        }

        @Override
        public ContextConfig context() {
            return context;
        }

        @Override
        public AuthConfig auth() {
            return parts.config().auth();
        }

        @Override
        public Services services() {
            return parts.services();
        }

        @Override
        public Registry registry() {
            return parts.registry();
        }

        @Override
        public <T> T servlet(String name, Class<T> type) {
            return type.cast(servletNamed(name).component());
        }

        @Override
        public SideCall.Target callable(String servletName) {
            return exchange -> Chain.call(application, servletName, exchange);
        }

        @Override
        public <T> T shared(Object key, Class<T> type, Supplier<T> maker) {
            Object typedKey = List.of(type, key);
            Object resource = parts.shared().acquire(typedKey, maker);
            parts.cleanUps().push(() -> parts.shared().release(typedKey));
            return type.cast(resource);
        }

        @Override
        public <T extends AutoCloseable> T closedWithConfiguration(T resource) {
            parts.cleanUps().push(resource);
            return resource;
        }

        @Override
        public void onActivation(Runnable action) {
            parts.activations().add(action);
        }
    }
}

package io.gatehouse.web.dispatch;

import io.gatehouse.config.model.ComponentConfig;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletConfig;
import jakarta.servlet.ServletContext;
import java.util.Collections;
import java.util.Enumeration;
import org.jspecify.annotations.Nullable;

/** What a user's own filter or servlet is initialised with. */
record InitParameters(ComponentConfig.Custom config, ServletContext servletContext)
        implements FilterConfig, ServletConfig {

    @Override
    public String getFilterName() {
        return config.name();
    }

    @Override
    public String getServletName() {
        return config.name();
    }

    @Override
    public ServletContext getServletContext() {
        return servletContext;
    }

    @Override
    public @Nullable String getInitParameter(String name) {
        return config.parameters().get(name);
    }

    @Override
    public Enumeration<String> getInitParameterNames() {
        return Collections.enumeration(config.parameters().keySet());
    }
}

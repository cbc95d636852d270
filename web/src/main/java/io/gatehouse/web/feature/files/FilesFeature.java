package io.gatehouse.web.feature.files;

import com.google.auto.service.AutoService;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import jakarta.servlet.Servlet;
import java.util.List;
import java.util.Optional;

/** Registers the servlets for static files. One of them also answers where nothing is mapped. */
@AutoService(Feature.class)
public final class FilesFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(DefaultServlet.TYPE, FileReaderServlet.TYPE);
    }

    @Override
    public Optional<Servlet> defaultServlet(ContextConfig context) {
        return Optional.of(DefaultServlet.plain(context));
    }
}

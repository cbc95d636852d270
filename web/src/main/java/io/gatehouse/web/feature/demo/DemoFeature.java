package io.gatehouse.web.feature.demo;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the demo application. */
@AutoService(Feature.class)
public final class DemoFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(DemoApplicationServlet.TYPE);
    }
}

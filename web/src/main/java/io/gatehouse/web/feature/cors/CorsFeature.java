package io.gatehouse.web.feature.cors;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the CORS filter. */
@AutoService(Feature.class)
public final class CorsFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(CorsFilter.TYPE);
    }
}

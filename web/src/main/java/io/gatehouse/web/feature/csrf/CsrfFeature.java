package io.gatehouse.web.feature.csrf;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the CSRF filter. */
@AutoService(Feature.class)
public final class CsrfFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(CsrfFilter.TYPE);
    }
}

package io.gatehouse.web.feature.modsecurity;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the rule filter. */
@AutoService(Feature.class)
public final class ModsecurityFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(ModsecurityFilter.TYPE);
    }
}

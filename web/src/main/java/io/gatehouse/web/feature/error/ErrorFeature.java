package io.gatehouse.web.feature.error;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the error filter. */
@AutoService(Feature.class)
public final class ErrorFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(ErrorFilter.TYPE);
    }
}

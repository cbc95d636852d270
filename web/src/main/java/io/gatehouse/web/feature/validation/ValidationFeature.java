package io.gatehouse.web.feature.validation;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the filters that check headers, parameters and JSON. */
@AutoService(Feature.class)
public final class ValidationFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(HeaderValidationFilter.TYPE, ParameterValidationFilter.TYPE, JsonFilter.TYPE);
    }
}

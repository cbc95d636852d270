package io.gatehouse.web.feature.delegation;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the filters that pass values on. */
@AutoService(Feature.class)
public final class DelegationFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(DelegationFilter.TYPE, HeaderDelegationFilter.TYPE);
    }
}

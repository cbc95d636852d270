package io.gatehouse.web.feature.limit;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the filter that limits sizes and rates. */
@AutoService(Feature.class)
public final class LimitFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(RequestLimitFilter.TYPE);
    }
}

package io.gatehouse.web.feature.rewrite;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the rewrite filter. */
@AutoService(Feature.class)
public final class RewriteFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(RewriteFilter.TYPE);
    }
}

package io.gatehouse.web.feature.cookie;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the cookie filter. */
@AutoService(Feature.class)
public final class CookieFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(CookieCacheFilter.TYPE);
    }
}

package io.gatehouse.web.feature.lua;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the script filter. */
@AutoService(Feature.class)
public final class LuaFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(LuaFilter.TYPE);
    }
}

package io.gatehouse.web.cache;

import io.gatehouse.web.component.ComponentProvider;
import io.gatehouse.web.component.ComponentType;
import java.util.List;

public final class CacheComponents implements ComponentProvider {
    @Override
    public List<ComponentType> types() {
        return List.of();
    }
}

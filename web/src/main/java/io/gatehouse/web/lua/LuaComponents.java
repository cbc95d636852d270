package io.gatehouse.web.lua;

import io.gatehouse.web.component.ComponentProvider;
import io.gatehouse.web.component.ComponentType;
import java.util.List;

public final class LuaComponents implements ComponentProvider {
    @Override
    public List<ComponentType> types() {
        return List.of(LuaFilter.TYPE);
    }
}

package io.gatehouse.web.component;

import java.util.List;

/** Contributes components. Found by {@link ServiceLoader}. */
public interface ComponentProvider {
    List<ComponentType> types();
}

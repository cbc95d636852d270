package io.gatehouse.web.feature.proxy;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the connectors. */
@AutoService(Feature.class)
public final class ProxyFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(Connectors.HTTP, Connectors.HTTPS, Connectors.WEBSOCKET, BackendConnectorServlet.TYPE);
    }
}

package io.gatehouse.web.feature.session;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the session filters and stores. */
@AutoService(Feature.class)
public final class SessionFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(
                SessionManagementFilter.TYPE,
                VirtualSessionFilter.TYPE,
                LocalSessionStoreServlet.TYPE,
                SqlSessionStoreServlets.POSTGRESQL,
                SqlSessionStoreServlets.MYSQL,
                MultiLevelSessionStoreServlet.TYPE);
    }
}

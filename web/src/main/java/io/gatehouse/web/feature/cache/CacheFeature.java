package io.gatehouse.web.feature.cache;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.console.CachePurging;
import io.gatehouse.web.core.console.CacheStatus;
import java.util.List;

/** Registers the cache, and purges it for the console. */
@AutoService(Feature.class)
public final class CacheFeature implements Feature, CachePurging {
    @Override
    public List<ComponentType> components() {
        return List.of(CacheFilter.TYPE);
    }

    @Override
    public void purge(String what, Services services, List<CacheStatus> onThisNode) {
        Purge purge = Purge.parse(what);
        purge.announce(services.database().pool(), services.clock());
        // The announcement reaches this node too, but perhaps only after the console's next page.
        onThisNode.stream()
                .filter(ResponseCache.class::isInstance)
                .map(ResponseCache.class::cast)
                .forEach(cache -> cache.purge(purge));
    }
}

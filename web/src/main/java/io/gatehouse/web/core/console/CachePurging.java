package io.gatehouse.web.core.console;

import io.gatehouse.web.core.component.Services;
import java.util.List;

/** A feature whose caches the console can empty. */
public interface CachePurging {
    /** See {@link RunningGateway#purge}. {@code onThisNode} are all of this node's caches. */
    void purge(String what, Services services, List<CacheStatus> onThisNode);
}

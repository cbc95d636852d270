package io.gatehouse.web.core.console;

import io.gatehouse.ejb.running.RunningGateway;

/** A shared resource that caches responses. */
public interface CacheStatus {
    RunningGateway.CacheUse counts();
}

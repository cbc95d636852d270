package io.gatehouse.ejb.running;

import io.gatehouse.config.load.Catalog;
import java.util.List;

/** How the console reaches the gateway of its node, whose classes lie in another WAR. */
public interface RunningGateway {

    enum Health {
        UP,
        DOWN,
        /** No request has gone to it yet. */
        UNTRIED
    }

    record BackEnd(String address, Health health) {}

    record CacheUse(String name, long hits, long misses, long entries, long bytes) {}

    Catalog catalog();

    Sessions sessions();

    List<BackEnd> backEnds();

    List<CacheUse> caches();

    /** Takes a URL or a path out of the caches of all nodes; with a final * also all that start so. */
    void purge(String what);

    /** {@code user} is empty for somebody who is not logged in. */
    Forecast explain(String method, String url, String user, String clientAddress);
}

package io.gatehouse.web.cache;

/** What one cache on this node has done since it started, and what it holds. A miss is a request that needed the back end. */
public record CacheCounts(String name, long hits, long misses, long entries, long bytes) {}

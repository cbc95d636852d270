package io.gatehouse.web.cache;

import io.gatehouse.web.component.ComponentProvider;
import io.gatehouse.web.component.ComponentType;
import io.gatehouse.web.compression.DeflateFilter;
import io.gatehouse.web.compression.InflateFilter;
import io.gatehouse.web.rewrite.RewriteFilter;
import java.util.List;

/** The filters that keep, compress and rewrite what passes. */
public final class CacheComponents implements ComponentProvider {
    @Override
    public List<ComponentType> types() {
        return List.of(CacheFilter.TYPE, DeflateFilter.TYPE, InflateFilter.TYPE, RewriteFilter.TYPE);
    }
}

package io.gatehouse.web.feature.compression;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the filters that compress and decompress. */
@AutoService(Feature.class)
public final class CompressionFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(DeflateFilter.TYPE, InflateFilter.TYPE);
    }
}

package io.gatehouse.web.feature.urlencryption;

import com.google.auto.service.AutoService;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import java.util.List;

/** Registers the URL encryption filter. */
@AutoService(Feature.class)
public final class UrlEncryptionFeature implements Feature {
    @Override
    public List<ComponentType> components() {
        return List.of(UrlEncryptionFilter.TYPE);
    }
}

package io.gatehouse.web.core.exchange;

import io.gatehouse.config.model.ContextConfig;
import java.util.List;
import java.util.Optional;

/** The contexts of the request's virtual host. */
public interface HostContexts {
    /** The one that serves this path. */
    Optional<ContextConfig> contextAt(String path);

    /** Its name and aliases. A request for a name that no host has comes to the default one too. */
    List<String> names();

    /** Whether a servlet has this path by a mapping that names a place, and not by one for all that is left. */
    boolean isMappedByName(String path);
}

package io.gatehouse.config.condition;

import org.jspecify.annotations.Nullable;

/** What conditions and templates can ask about one request. */
@FunctionalInterface
public interface Facts {

    /** The value, or null if the request has none. */
    @Nullable
    String value(Source source, String name);
}

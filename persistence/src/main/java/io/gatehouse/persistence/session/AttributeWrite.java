package io.gatehouse.persistence.session;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A new value for one attribute; null removes it.
 *
 * @param seen the value that the writer had read. If the store now holds another, a faster request has written it
 * @param forced whether to overwrite that newer value all the same
 */
public record AttributeWrite(
        @Nullable String seen, @Nullable String value, boolean forced) {

    public boolean beats(@Nullable String current) {
        return forced || Objects.equals(seen, current);
    }

    AttributeWrite then(AttributeWrite later) {
        return new AttributeWrite(seen, later.value, forced || later.forced);
    }

    @Override
    public String toString() {
        return value == null ? "removal" : "write";
    }
}

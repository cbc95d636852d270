package io.gatehouse.config.declaration;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What the configuration language knows about a kind of filter or servlet.
 *
 * @param roles what other components may use it as, such as "session store"
 */
public record Declaration(String name, Kind kind, String summary, Set<String> roles, List<Parameter<?>> parameters) {

    public enum Kind {
        FILTER,
        SERVLET;

        /** As web.xml spells it. */
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}

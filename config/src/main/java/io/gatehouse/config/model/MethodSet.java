package io.gatehouse.config.model;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** HTTP methods, written as names and groups; a leading minus takes one away. */
public record MethodSet(Set<String> names) {
    public static final String USUAL = "ALL-HTTP, ALL-WEBDAV, -TRACE, -CONNECT";
    public static final ValueType<MethodSet> TYPE =
            ValueType.of("methods, ALL-HTTP, ALL-WEBDAV, -METHOD", MethodSet::parse);

    private static final Map<String, String> GROUPS = Map.of(
            "ALL-HTTP",
            "GET HEAD POST PUT PATCH DELETE OPTIONS TRACE CONNECT",
            "ALL-WEBDAV",
            "ACL BASELINE-CONTROL BIND CHECKIN CHECKOUT COPY LABEL LOCK MERGE MKACTIVITY MKCOL MKWORKSPACE MOVE "
                    + "PROPFIND PROPPATCH REBIND REPORT SEARCH UNBIND UNCHECKOUT UNLOCK UPDATE VERSION-CONTROL");

    public static MethodSet parse(String written) {
        Set<String> added = new TreeSet<>();
        Set<String> removed = new HashSet<>();
        for (String word : written.toUpperCase(Locale.ROOT).strip().split("[\\s,]+")) {
            String name = word.replaceFirst("^[-+]", "");
            if (!name.matches("[A-Z][A-Z_-]*") || (name.startsWith("ALL") && !GROUPS.containsKey(name))) {
                throw new InvalidValueException("'" + word + "' is not a method, ALL-HTTP or ALL-WEBDAV");
            }
            (word.startsWith("-") ? removed : added)
                    .addAll(List.of(GROUPS.getOrDefault(name, name).split(" ")));
        }
        added.removeAll(removed);
        return new MethodSet(Collections.unmodifiableSet(added));
    }

    public boolean allows(String method) {
        return names.contains(method);
    }

    @Override
    public String toString() {
        return String.join(", ", names);
    }
}

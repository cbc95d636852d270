package io.gatehouse.admin.mapping;

import io.gatehouse.config.edit.WebXml;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One filter-mapping, seen from a mapping that it concerns.
 *
 * @param assigned whether it is on this mapping's own paths, and not inherited from wider ones
 * @param on false if it is switched off for this mapping
 * @param whole whether it is meant for all of the mapping's paths and clients
 */
public record FilterRow(WebXml.Rule rule, WebXml.Component filter, boolean assigned, boolean on, boolean whole) {

    public String name() {
        return filter.name();
    }

    /** What the filter is mapped to. */
    public String target() {
        return Stream.concat(rule.patterns().stream(), rule.servlets().stream().map(servlet -> "servlet " + servlet))
                        .collect(Collectors.joining(", "))
                + (rule.byAddress() ? " for some clients" : "");
    }

    boolean is(String type) {
        return filter.type().equals(type);
    }

    boolean alwaysRuns() {
        return on && whole;
    }
}

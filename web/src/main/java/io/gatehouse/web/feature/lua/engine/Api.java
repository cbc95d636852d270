package io.gatehouse.web.feature.lua.engine;

import java.util.List;

/**
 * What the gateway offers to scripts.
 *
 * @param kinds the methods of each kind of object
 * @param modules what {@code require} finds
 * @param constructors the functions {@code request}, {@code response} and {@code tracer}
 */
public record Api(List<Functions<?>> kinds, List<Functions<?>> modules, Functions<?> constructors) {}

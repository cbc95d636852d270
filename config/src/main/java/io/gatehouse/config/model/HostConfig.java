package io.gatehouse.config.model;

import java.util.List;

/** A virtual host. Names are in lower case; an alias may start with {@code *.}. */
public record HostConfig(String name, List<String> aliases, List<ContextConfig> contexts) {}

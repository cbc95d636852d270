package io.gatehouse.config.model;

import io.gatehouse.config.auth.AuthConfig;
import java.util.List;

/** A whole configuration, checked and immutable. */
public record GatewayConfig(List<HostConfig> hosts, HostConfig defaultHost, RequestLimits limits, AuthConfig auth) {

    public List<ContextConfig> contexts() {
        return hosts.stream().flatMap(host -> host.contexts().stream()).toList();
    }
}

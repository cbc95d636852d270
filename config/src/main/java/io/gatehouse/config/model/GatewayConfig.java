package io.gatehouse.config.model;

import io.gatehouse.config.auth.AuthConfig;
import java.util.List;

/**
 * A whole configuration, checked and immutable.
 *
 * @param connectors empty unless the gateway was told to follow them
 */
public record GatewayConfig(
        List<HostConfig> hosts,
        HostConfig defaultHost,
        RequestLimits limits,
        AuthConfig auth,
        List<ConnectorConfig> connectors) {

    public List<ContextConfig> contexts() {
        return hosts.stream().flatMap(host -> host.contexts().stream()).toList();
    }
}

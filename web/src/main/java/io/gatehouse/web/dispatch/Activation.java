package io.gatehouse.web.dispatch;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.web.dispatch.routing.Router;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Set;

/**
 * What the listeners need to know of a configuration that goes into service.
 *
 * @param clientAuthorities by the name of the host, for the hosts that use client certificates
 */
public record Activation(GatewayConfig config, Router router, Map<String, Set<X509Certificate>> clientAuthorities) {}

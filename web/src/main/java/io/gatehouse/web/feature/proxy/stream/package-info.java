/**
 * Event streams and tunnels, which go on after their request's thread has left. Start at {@code OpenStream}. Uses
 * {@code core} and {@code proxy.transport}.
 */
package io.gatehouse.web.feature.proxy.stream;

/**
 * Event streams, tunnels and slow downloads, which go on after their request's thread has left. Start at {@code
 * OpenStream}. Uses {@code edge} and {@code core}.
 */
package io.gatehouse.web.feature.proxy.stream;

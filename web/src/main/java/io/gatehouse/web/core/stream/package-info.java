/**
 * Lets filters see the frames of a WebSocket that a connector tunnels. Start at {@code FrameFilters}. Uses {@code
 * core.exchange}.
 */
package io.gatehouse.web.core.stream;

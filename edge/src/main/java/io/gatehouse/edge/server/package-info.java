/**
 * Listeners for clients: limits, TLS, HTTP/1.1 and HTTP/2. Start at {@code EdgeServer} and {@code ListenerPipeline}; a
 * request is a {@code ServerExchange}. Uses {@code edge.flow} and {@code keybox}, and knows no filter.
 */
package io.gatehouse.edge.server;

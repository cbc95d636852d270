/**
 * Connections to the servers of a back end. Start at {@code Server}. Uses {@code http} and {@code core}.
 */
package io.gatehouse.web.feature.proxy.transport;

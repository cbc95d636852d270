/**
 * The servers of a back end, with their TLS and their health. Start at {@code Server}. Uses {@code edge} and {@code
 * core}.
 */
package io.gatehouse.web.feature.proxy.transport;

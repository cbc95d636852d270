/**
 * Ciphers for links, for the gateway and for applications.
 * Start at {@link io.gatehouse.tokens.links.LinkKeys}.
 * It uses only the PublicApi mark of Gatehouse.
 */
package io.gatehouse.tokens.links;

/**
 * The ports of the gateway, and the certificate and TLS rules for each name, as files and configurations change.
 * Start at {@link io.gatehouse.web.entry.tls.Listeners}.
 * It may use {@code dispatch}, {@code core} and the module {@code edge}.
 */
package io.gatehouse.web.entry.tls;

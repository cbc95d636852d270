/**
 * Which certificate and which TLS rules the gateway's own listeners serve for a name, as files and configurations change.
 * Start at {@link io.gatehouse.web.entry.tls.ListenerTls}.
 * It may use {@code dispatch}, {@code core} and the module {@code edge}.
 */
package io.gatehouse.web.entry.tls;

/**
 * Makes keys, certificates, requests and revocation lists.
 * Start at {@link io.gatehouse.keybox.pki.Issuer}.
 * It may use format, and the config module.
 */
package io.gatehouse.keybox.pki;

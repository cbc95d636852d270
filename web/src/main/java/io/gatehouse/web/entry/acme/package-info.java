/**
 * Certificates by ACME: ordering and renewing them on one node, and answering challenges and serving them on all.
 * Start at {@link io.gatehouse.web.entry.acme.AcmeCertificates}.
 * It may use {@code core} and the modules {@code edge} and {@code persistence}.
 */
package io.gatehouse.web.entry.acme;

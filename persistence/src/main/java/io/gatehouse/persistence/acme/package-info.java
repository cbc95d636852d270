/**
 * What the nodes share for ACME: the account, the certificates, pending challenges, and whose turn it is to order.
 * Start at {@link io.gatehouse.persistence.acme.AcmeStore}.
 * It may use {@code database} and the module {@code keybox}.
 */
package io.gatehouse.persistence.acme;

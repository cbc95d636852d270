/**
 * Opens the gateway's own database.
 * Start at {@link io.gatehouse.persistence.GatewayDatabase}.
 * It may use database, keys and users, and the modules db and keybox.
 */
package io.gatehouse.persistence;

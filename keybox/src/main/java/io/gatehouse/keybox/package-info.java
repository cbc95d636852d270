/**
 * Keys and certificates as values, the master key, and sealing.
 * Start at {@link io.gatehouse.keybox.Credential}.
 * It uses no other package of Gatehouse.
 */
package io.gatehouse.keybox;

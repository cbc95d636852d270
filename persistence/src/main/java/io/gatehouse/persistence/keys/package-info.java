/**
 * The keys that all nodes share, and their rotation.
 * Start at {@link io.gatehouse.persistence.keys.KeyRing}.
 * It may use database, session and users, and the keybox module.
 */
package io.gatehouse.persistence.keys;

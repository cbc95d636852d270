/**
 * Finds the passphrase of a key.
 * Start at {@link io.gatehouse.keybox.passphrase.KeyAccess}.
 * It may use format, and the config module.
 */
package io.gatehouse.keybox.passphrase;

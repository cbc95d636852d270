/**
 * The keybox on disk, and its commands.
 * Start at {@link io.gatehouse.keybox.store.Keybox}.
 * It may use every package of this module but reference.
 */
package io.gatehouse.keybox.store;

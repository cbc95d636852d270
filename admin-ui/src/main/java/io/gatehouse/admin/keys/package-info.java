/**
 * The pages of the shared keys and of the keybox.
 * Start at {@link io.gatehouse.admin.keys.KeysPage}.
 * It may use frame, and the beans.
 */
package io.gatehouse.admin.keys;

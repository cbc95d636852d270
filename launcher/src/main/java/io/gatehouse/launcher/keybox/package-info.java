/**
 * The command line of the keybox.
 * Start at {@link io.gatehouse.launcher.keybox.KeyboxCommand}.
 * It may use the keybox module.
 */
package io.gatehouse.launcher.keybox;

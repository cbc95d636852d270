/**
 * The entry point, which lists the commands and reports their failures.
 * Start at {@link io.gatehouse.launcher.main.Main}.
 * It may use every other package of this module.
 */
package io.gatehouse.launcher.main;

/**
 * Finds a gateway's home folder and database for a command.
 * Start at {@link io.gatehouse.launcher.home.StateOptions}.
 * It may use postgres.
 */
package io.gatehouse.launcher.home;

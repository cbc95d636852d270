/**
 * The commands that need no server: check, apply, user, backup and their like.
 * Start at {@link io.gatehouse.launcher.tools.CheckCommand}.
 * It may use home.
 */
package io.gatehouse.launcher.tools;

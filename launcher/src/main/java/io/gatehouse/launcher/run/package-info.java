/**
 * Runs the gateway in an embedded Payara.
 * Start at {@link io.gatehouse.launcher.run.RunCommand}.
 * It may use tools and home.
 */
package io.gatehouse.launcher.run;

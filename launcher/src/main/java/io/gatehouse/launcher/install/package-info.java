/**
 * Sets Gatehouse up in a stock Payara or WildFly.
 * Start at {@link io.gatehouse.launcher.install.InstallCommand}.
 * It may use run and home.
 */
package io.gatehouse.launcher.install;

/**
 * Providers and directories as auth.xml declares them, for the gateway, the console and {@code check}.
 * Start at {@link io.gatehouse.ejb.identity.IdentitySources}.
 * It uses no other package of this module.
 */
package io.gatehouse.ejb.identity;

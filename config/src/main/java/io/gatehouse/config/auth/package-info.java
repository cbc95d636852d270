/**
 * Reads auth.xml: realms, flows and token assemblers.
 * Start at {@link io.gatehouse.config.auth.AuthReader}.
 * It may use declaration, variable, xml and diagnostic.
 */
package io.gatehouse.config.auth;

/**
 * A checked configuration, as immutable values.
 * Start at {@link io.gatehouse.config.model.GatewayConfig}.
 * It may use auth, declaration, pattern and diagnostic.
 */
package io.gatehouse.config.model;

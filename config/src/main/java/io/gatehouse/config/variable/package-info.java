/**
 * Replaces the variables in written values.
 * Start at {@link io.gatehouse.config.variable.Variables}.
 * It may use diagnostic.
 */
package io.gatehouse.config.variable;

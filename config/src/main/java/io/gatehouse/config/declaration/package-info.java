/**
 * Declares parameters, and checks written values against them.
 * Start at {@link io.gatehouse.config.declaration.Parameter}.
 * It may use condition, pattern, variable, xml and diagnostic.
 */
package io.gatehouse.config.declaration;

/**
 * Conditions and templates that ask about a request.
 * Start at {@link io.gatehouse.config.condition.Conditional}.
 * It may use pattern and diagnostic.
 */
package io.gatehouse.config.condition;

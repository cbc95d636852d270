/**
 * Patterns that are safe to run on a client's text.
 * Start at {@link io.gatehouse.config.pattern.TextPattern}.
 * It may use diagnostic.
 */
package io.gatehouse.config.pattern;

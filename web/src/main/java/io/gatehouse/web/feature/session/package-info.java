/**
 * Ties requests to sessions, and declares the stores. Start at {@code SessionFilter}; {@code SessionState} names where
 * a request stands. Uses {@code core} and {@code persistence}.
 */
package io.gatehouse.web.feature.session;

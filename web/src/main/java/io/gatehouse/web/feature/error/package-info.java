/**
 * Replaces error responses with the operator's pages. Start at {@code ErrorFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.error;

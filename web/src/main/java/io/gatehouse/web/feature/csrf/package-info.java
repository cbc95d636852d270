/**
 * Refuses forged requests, by their origin, an injected id and their order. Start at {@code CsrfFilter}. Uses {@code
 * core} and {@code markup}.
 */
package io.gatehouse.web.feature.csrf;

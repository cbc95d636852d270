/**
 * Lets pages of other origins call an application.
 * Start at {@link io.gatehouse.web.feature.cors.CorsFilter}.
 * It uses only {@code core}.
 */
package io.gatehouse.web.feature.cors;

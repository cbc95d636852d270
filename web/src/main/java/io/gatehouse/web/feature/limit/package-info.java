/**
 * Limits the size and the rate of requests. Start at {@code RequestLimitFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.limit;

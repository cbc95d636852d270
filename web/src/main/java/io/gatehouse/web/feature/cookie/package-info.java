/**
 * A cookie jar that several connectors share. Start at {@code CookieCacheFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.cookie;

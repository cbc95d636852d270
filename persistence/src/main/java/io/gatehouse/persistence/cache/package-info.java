/**
 * Tells all nodes what to drop from their response caches.
 * Start at {@link io.gatehouse.persistence.cache.InvalidationLog}.
 * It may use database.
 */
package io.gatehouse.persistence.cache;

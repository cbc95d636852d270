/**
 * A shared HTTP cache. Start at {@code CacheFilter}; {@code StoringRules} and {@code Lifetimes} decide without I/O.
 * Uses {@code core}.
 */
package io.gatehouse.web.feature.cache;

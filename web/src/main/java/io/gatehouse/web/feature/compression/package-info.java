/**
 * Compresses and decompresses bodies as they stream. Start at {@code DeflateFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.compression;

/**
 * Undoes gzip, deflate and Brotli as the bytes come. Start at {@code Decoding}. Uses only {@code http}.
 */
package io.gatehouse.http.coding;

/**
 * Reads and writes the file formats of keys and certificates.
 * Start at {@link io.gatehouse.keybox.format.KeyFile}.
 * It uses only the package above it.
 */
package io.gatehouse.keybox.format;

/**
 * Errors and warnings, each with its place in a file.
 * Start at {@link io.gatehouse.config.diagnostic.Diagnostics}.
 * It uses no other package of Gatehouse.
 */
package io.gatehouse.config.diagnostic;

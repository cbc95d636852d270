/**
 * Unpacks, starts and stops the embedded PostgreSQL.
 * Start at {@link io.gatehouse.launcher.postgres.EmbeddedPostgres}.
 * It uses no command's package.
 */
package io.gatehouse.launcher.postgres;

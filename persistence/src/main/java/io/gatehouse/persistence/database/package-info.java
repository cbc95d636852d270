/**
 * Connect strings, connection pools, and news of changes between nodes.
 * Start at {@link io.gatehouse.persistence.database.ConnectionPool}.
 * It uses no other package of this module.
 */
package io.gatehouse.persistence.database;

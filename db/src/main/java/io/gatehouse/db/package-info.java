/**
 * The schema of the gateway's own database, as Flyway migrations.
 * Start at {@link io.gatehouse.db.Migrations}.
 * It uses no other package of Gatehouse.
 */
package io.gatehouse.db;

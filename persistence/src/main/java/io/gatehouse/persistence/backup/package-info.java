/**
 * Writes a backup, and loads one.
 * Start at {@link io.gatehouse.persistence.backup.Backup}.
 * It may use database, and the db module.
 */
package io.gatehouse.persistence.backup;

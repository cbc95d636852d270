/**
 * The audit log.
 * Start at {@link io.gatehouse.persistence.audit.AuditStore}.
 * It may use database.
 */
package io.gatehouse.persistence.audit;

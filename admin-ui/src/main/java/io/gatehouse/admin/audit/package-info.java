/**
 * The audit log's page, and its export.
 * Start at {@link io.gatehouse.admin.audit.AuditPage}.
 * It may use frame, and the beans.
 */
package io.gatehouse.admin.audit;

/**
 * The dashboard, and the cache's page.
 * Start at {@link io.gatehouse.admin.status.DashboardPage}.
 * It may use frame, and the beans.
 */
package io.gatehouse.admin.status;

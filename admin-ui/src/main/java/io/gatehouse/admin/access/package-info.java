/**
 * The console's login, and the caller's own account.
 * Start at {@link io.gatehouse.admin.access.ConsoleMechanism}.
 * It may use frame, the beans, and the security-realm module.
 */
package io.gatehouse.admin.access;

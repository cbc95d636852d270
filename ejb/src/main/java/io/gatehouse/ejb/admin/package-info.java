/**
 * What the console may do, with a role check on each method.
 * Start at {@link io.gatehouse.ejb.admin.AdminBean}.
 * It may use every other package of this module.
 */
package io.gatehouse.ejb.admin;

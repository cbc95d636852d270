/**
 * The admin API: JAX-RS resources over the beans that the console calls, which check the roles and write the audit log.
 * Start at {@link io.gatehouse.api.AdminApi}. The OpenAPI document is made from these classes when they are built.
 */
package io.gatehouse.api;

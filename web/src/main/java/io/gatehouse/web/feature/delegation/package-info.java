/**
 * Passes values of the request, the session and the login on. Start at {@code DelegationFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.delegation;

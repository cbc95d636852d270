/**
 * Logs people in, and checks their roles. Start at {@code IdentityCreationFilter}; {@code FlowHandler} runs one request
 * of a dialogue. Uses {@code core} and {@code security-realm}.
 */
package io.gatehouse.web.feature.login;

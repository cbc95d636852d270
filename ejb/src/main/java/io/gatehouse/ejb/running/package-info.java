/**
 * The interfaces by which the beans reach the running gateway.
 * Start at {@link io.gatehouse.ejb.running.RunningGateway}.
 * It may use the config module.
 */
package io.gatehouse.ejb.running;

/**
 * Chooses the host, the context, the filters and the servlet, and explains the choice. Start at {@code
 * RoutingDecision}. Uses {@code core}, and needs no running gateway.
 */
package io.gatehouse.web.dispatch.routing;

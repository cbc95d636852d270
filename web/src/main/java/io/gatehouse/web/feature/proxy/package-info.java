/**
 * The connectors, which pass requests to back ends. Start at {@code ConnectorServlet}. Uses {@code core}, and its own
 * {@code stream} and {@code transport}.
 */
package io.gatehouse.web.feature.proxy;

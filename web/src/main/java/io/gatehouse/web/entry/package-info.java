/**
 * The way in through the container, and all that differs between containers. Start at {@code DispatcherServlet}; {@code
 * Container} holds the differences. Uses {@code dispatch} and {@code core}, and nothing uses it.
 */
package io.gatehouse.web.entry;

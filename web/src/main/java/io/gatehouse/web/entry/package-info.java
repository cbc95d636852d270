/**
 * The two ways in. {@code FrontDoor} has the gateway's own listeners; {@code DispatcherServlet} and {@code Container}
 * have the container's, with all that differs between containers. Uses {@code edge}, {@code dispatch} and {@code core}.
 */
package io.gatehouse.web.entry;

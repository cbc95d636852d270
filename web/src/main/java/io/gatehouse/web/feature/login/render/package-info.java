/**
 * Turns a login dialog into a page or a descriptor. Start at {@code LoginRendererServlet}. Uses {@code core} and the
 * dialogs of {@code security-realm}.
 */
package io.gatehouse.web.feature.login.render;

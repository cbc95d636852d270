/**
 * Serves static files. Start at {@code DefaultServlet}. Uses {@code core}.
 */
package io.gatehouse.web.feature.files;

/**
 * The application that a first start shows. Start at {@code DemoApplicationServlet}. Uses {@code core} and {@code
 * tokens}.
 */
package io.gatehouse.web.feature.demo;

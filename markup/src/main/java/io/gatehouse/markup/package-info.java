/**
 * Finds the URLs in HTML and CSS as the bytes stream by, and keeps every other byte. Start at {@code HtmlScanner} and
 * {@code WebUrl}. Uses {@code http} and the patterns of {@code config}, and knows no server.
 */
package io.gatehouse.markup;

/**
 * How a filter or servlet is declared, checked and made. Start at {@code Feature} and {@code ComponentType}. Uses
 * {@code core.exchange} and {@code core.page}.
 */
package io.gatehouse.web.core.component;

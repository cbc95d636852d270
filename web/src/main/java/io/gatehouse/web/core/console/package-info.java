/**
 * What a feature can tell the console, so that the dispatcher need not name it. Each interface stands alone. Uses
 * {@code core.component} and the console's values in {@code ejb}.
 */
package io.gatehouse.web.core.console;

/**
 * Reads XML as editors save it, and keeps each element's line.
 * Start at {@link io.gatehouse.config.xml.XmlReader}.
 * It may use diagnostic.
 */
package io.gatehouse.config.xml;

/**
 * Reads the Apache directives that nevisProxy's files carry, and says what takes their place. Start at
 * {@code ApacheConfigFeature}. It uses only {@code core}.
 */
package io.gatehouse.web.feature.httpd;

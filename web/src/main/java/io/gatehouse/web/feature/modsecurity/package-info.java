/**
 * Checks requests and responses against rules such as the OWASP Core Rule Set, with the system's libmodsecurity. Start at
 * {@code ModsecurityFilter}. It uses only {@code core}.
 */
package io.gatehouse.web.feature.modsecurity;

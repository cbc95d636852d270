/**
 * Puts the realms and token assemblers of auth.xml into service. Start at {@code RealmAuthenticationServlet}. Uses
 * {@code core} and {@code security-realm}.
 */
package io.gatehouse.web.feature.login.realm;

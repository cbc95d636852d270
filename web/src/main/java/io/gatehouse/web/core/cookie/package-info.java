/**
 * The cookie jar in the session, and the rules that keep the gateway's and the back ends' cookies apart. Start at
 * {@code CookieManager}. Uses {@code core.session} and {@code core.component}.
 */
package io.gatehouse.web.core.cookie;

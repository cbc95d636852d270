/**
 * OpenID Connect providers: logins by the code flow, bearer tokens, refresh and logout.
 * Start at {@link io.gatehouse.realm.oidc.OpenIdProvider}.
 * It uses {@code flow} and {@code users}, and stores nothing.
 */
package io.gatehouse.realm.oidc;

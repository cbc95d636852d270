/**
 * What OpenID and SAML providers have in common: claims, grants, and the step that takes their word.
 * Start at {@link io.gatehouse.realm.provider.Provider}. It uses flow and users.
 */
package io.gatehouse.realm.provider;

/**
 * Makes a back end's token from a login.
 * Start at {@link io.gatehouse.realm.token.TokenAssembler}.
 * It may use the tokens module.
 */
package io.gatehouse.realm.token;

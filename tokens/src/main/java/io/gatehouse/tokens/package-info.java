/**
 * Signs and verifies SecTokens and JWTs. Back ends use this jar too.
 * Start at {@link io.gatehouse.tokens.SecTokenVerifier}.
 * It uses no other package of Gatehouse.
 */
package io.gatehouse.tokens;

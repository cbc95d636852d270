/**
 * Passkeys, checked by webauthn4j: making one, and logging in with one.
 * Start at {@link io.gatehouse.realm.passkey.PasskeyStep}. It uses flow and users.
 */
package io.gatehouse.realm.passkey;

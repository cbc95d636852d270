/**
 * Hashes passwords, and checks stored hashes.
 * Start at {@link io.gatehouse.realm.password.StoredPasswords}.
 * It uses no other package of Gatehouse.
 */
package io.gatehouse.realm.password;

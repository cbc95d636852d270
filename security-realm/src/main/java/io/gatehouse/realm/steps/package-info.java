/**
 * The built-in login steps, but for one-time codes.
 * Start at {@link io.gatehouse.realm.steps.PasswordStep}.
 * It may use flow, users and password.
 */
package io.gatehouse.realm.steps;

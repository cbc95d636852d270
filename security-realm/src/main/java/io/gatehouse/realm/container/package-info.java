/**
 * Jakarta Authentication modules for applications and for the console.
 * Start at {@link io.gatehouse.realm.container.CallerModule}.
 * It may use flow, users and password, and the tokens module.
 */
package io.gatehouse.realm.container;

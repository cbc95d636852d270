/**
 * Runs the steps of a login, and defines the step that users may write.
 * Start at {@link io.gatehouse.realm.flow.Flow}.
 * It may use the tokens module.
 */
package io.gatehouse.realm.flow;

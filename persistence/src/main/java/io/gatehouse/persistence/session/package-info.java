/**
 * The contract of a session store, the store in memory, and the caches in front of others.
 * Start at {@link io.gatehouse.persistence.session.SessionStore}.
 * It may use database, and the keybox module.
 */
package io.gatehouse.persistence.session;

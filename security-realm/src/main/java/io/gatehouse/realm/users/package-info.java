/**
 * Users in SQL tables, their roles, and the lock after failed logins.
 * Start at {@link io.gatehouse.realm.users.JdbcRealm}.
 * It may use password.
 */
package io.gatehouse.realm.users;

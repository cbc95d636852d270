/**
 * The gateway's own users, their groups and their second factors.
 * Start at {@link io.gatehouse.persistence.users.UserStore}.
 * It may use database, and the keybox module.
 */
package io.gatehouse.persistence.users;

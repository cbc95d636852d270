/**
 * The pages of users, groups and sessions.
 * Start at {@link io.gatehouse.admin.people.UsersPage}.
 * It may use frame, and the beans.
 */
package io.gatehouse.admin.people;

/**
 * The tokens that providers have given, which all nodes share.
 * Start at {@link io.gatehouse.persistence.grants.GrantStore}.
 * It uses {@code database}.
 */
package io.gatehouse.persistence.grants;

/**
 * What each node reports about itself.
 * Start at {@link io.gatehouse.persistence.nodes.NodeStore}.
 * It may use database.
 */
package io.gatehouse.persistence.nodes;

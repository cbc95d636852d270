/**
 * Where a node's configuration comes from: a folder, or the revisions.
 * Start at {@link io.gatehouse.ejb.configuration.ConfigSource}.
 * It may use the modules config and persistence.
 */
package io.gatehouse.ejb.configuration;

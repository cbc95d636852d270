/**
 * The singletons of a node, and the settings of its process.
 * Start at {@link io.gatehouse.ejb.Installation}.
 * It may use configuration and running, and the modules below.
 */
package io.gatehouse.ejb;

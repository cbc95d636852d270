/**
 * Reads a configuration folder into the model.
 * Start at {@link io.gatehouse.config.load.ConfigLoader}.
 * It may use every package of this module but edit and revision.
 */
package io.gatehouse.config.load;

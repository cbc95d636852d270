/**
 * A configuration's files as one value, to store, compare, merge and mask.
 * Start at {@link io.gatehouse.config.revision.ConfigFiles}.
 * It may use every package of this module but edit.
 */
package io.gatehouse.config.revision;

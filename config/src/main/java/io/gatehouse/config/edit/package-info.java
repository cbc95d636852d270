/**
 * Edits a configuration as text, so that its comments and layout stay.
 * Start at {@link io.gatehouse.config.edit.WebXml}.
 * It may use every other package of this module.
 */
package io.gatehouse.config.edit;

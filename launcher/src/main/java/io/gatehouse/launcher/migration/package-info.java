/**
 * Turns a nevisProxy instance into a configuration folder. Start at {@code ImportCommand}. It uses {@code config}, and
 * the catalog of components.
 */
package io.gatehouse.launcher.migration;

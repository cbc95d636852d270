/**
 * What all commands share: the terminal, questions, failures, and the files beside the jar.
 * Start at {@link io.gatehouse.launcher.Terminal}.
 * It uses none of the packages below it.
 */
package io.gatehouse.launcher;

/**
 * Turns what URL encryption has recorded into rules, for the console and the command line. Start at {@code RuleLearner}.
 * It uses {@code config} and {@code persistence}, and does no I/O.
 */
package io.gatehouse.ejb.learn;

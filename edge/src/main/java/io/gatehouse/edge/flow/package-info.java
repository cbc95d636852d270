/**
 * Moves bytes between event loops and threads that may wait, within a budget of memory. Start at {@code Inbox} and
 * {@code Outbox}. Uses {@code http} and Netty.
 */
package io.gatehouse.edge.flow;

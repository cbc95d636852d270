/**
 * The access log, the audit log and the metrics. Start at {@code Monitor}. Uses {@code core} and the database, never on
 * a request's thread.
 */
package io.gatehouse.web.dispatch.monitor;

/**
 * What URL encryption and the rule filter have refused, or would have, on all nodes. Start at {@code RefusedUrlStore}. It uses
 * {@code database}.
 */
package io.gatehouse.persistence.links;

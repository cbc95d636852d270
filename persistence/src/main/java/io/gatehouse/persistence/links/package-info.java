/**
 * What URL encryption has refused, or would have, on all nodes. Start at {@code RefusedUrlStore}. It uses
 * {@code database}.
 */
package io.gatehouse.persistence.links;

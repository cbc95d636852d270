/**
 * A step of the build: makes the jar of the embedded server out of Payara's distribution.
 * Start at {@link io.gatehouse.payara.EmbeddedJar}.
 * It uses no other part of Gatehouse, and is not shipped.
 */
package io.gatehouse.payara;

/**
 * The one way to rewrite response bodies, with their codings, lengths and ranges. Start at {@code BodyRewriting}. Uses
 * {@code core.exchange} and {@code core.component}.
 */
package io.gatehouse.web.core.body;

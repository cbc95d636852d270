/**
 * What features may do with a request's session; {@code feature.session} implements it. Start at {@code Session}. Uses
 * {@code core.exchange} and the stores' values.
 */
package io.gatehouse.web.core.session;

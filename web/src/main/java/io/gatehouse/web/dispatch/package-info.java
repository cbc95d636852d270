/**
 * Admits a request, and leads it through the chain of the configuration in service. Start at {@code RequestHandler}.
 * Uses {@code core}, and finds features only through ServiceLoader.
 */
package io.gatehouse.web.dispatch;

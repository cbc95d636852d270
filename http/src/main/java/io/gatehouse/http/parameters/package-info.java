/**
 * The fields of queries and of form, multipart, JSON and GWT bodies. Start at {@code RequestParameters}. Uses only
 * {@code http}.
 */
package io.gatehouse.http.parameters;

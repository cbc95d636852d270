/**
 * Pooled connections to back ends, in HTTP/1.1 and HTTP/2. Start at {@code BackendPool}; a request is a {@code
 * BackendCall}. Uses {@code edge.flow}, and knows no filter.
 */
package io.gatehouse.edge.client;

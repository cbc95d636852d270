package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.http.Headers;
import java.io.InputStream;

/**
 * The head of a back end's response, and its body as a stream that fails if the body is cut short.
 *
 * @param length what Content-Length says, or -1
 */
public record BackendResponse(int status, Headers headers, long length, InputStream body, boolean keepAlive) {}

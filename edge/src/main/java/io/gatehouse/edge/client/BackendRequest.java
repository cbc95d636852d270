package io.gatehouse.edge.client;

import io.gatehouse.http.Headers;
import java.io.InputStream;
import java.util.Set;

/**
 * What is sent to a back end. {@code headers} has no framing headers; those follow from {@code length}.
 *
 * @param length -1 if it is not known
 */
public record BackendRequest(String method, String target, Headers headers, long length, InputStream body) {
    private static final Set<String> SAFE = Set.of("GET", "HEAD", "OPTIONS", "TRACE");

    /** Whether sending it a second time can do no harm, even if the first one arrived. */
    public boolean isRepeatable() {
        return length == 0 && SAFE.contains(method);
    }

    /**
     * Whether the connection may serve somebody else afterwards. NTLM and Negotiate log the connection itself in, and a
     * body that the back end does not expect may be left unread and taken for a request.
     */
    boolean allowsReuse() {
        return (length == 0 || !SAFE.contains(method))
                && headers.all("Authorization").stream()
                        .noneMatch(value -> value.matches("(?is)\\s*(NTLM|Negotiate)\\s.*"));
    }
}

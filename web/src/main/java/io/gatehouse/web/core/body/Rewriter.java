package io.gatehouse.web.core.body;

import io.gatehouse.http.Headers;
import java.io.IOException;
import java.io.OutputStream;

/** What a filter does to the bodies of responses. */
public interface Rewriter {
    /** Sees the headers of every response, before anything else is done to them. */
    default void head(Headers response) {}

    /** Whether a response with these headers is rewritten. May be asked several times, and changes nothing. */
    boolean wants(Headers response);

    /** The stream gets the body without compression and, if it is text, in a charset that is based on ASCII. */
    OutputStream open(Headers response, OutputStream out) throws IOException;

    /** Whether the result is for this client alone, so that no cache may share or revalidate it. */
    default boolean isPersonal() {
        return false;
    }
}

package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import java.io.IOException;
import java.io.OutputStream;

/** Where a {@link Reply} goes once the filters have had their say. */
public interface ResponseSink {
    /** Called once before the body, and again only after a {@link #reset}. */
    void head(int status, Headers headers);

    OutputStream body() throws IOException;

    /** Sends what is buffered, and the head in any case. */
    void flush() throws IOException;

    /** Whether any of the response has left. */
    boolean isSent();

    /** Forgets the head and the body. Only while nothing has left. */
    void reset();
}

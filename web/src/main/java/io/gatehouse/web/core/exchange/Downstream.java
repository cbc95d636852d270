package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestBody;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request as a listener received it, and the way back to its client. This is all that the gateway needs of a
 * server: each way in implements it, in the package {@code entry}.
 */
public interface Downstream extends ResponseSink {
    Connection connection();

    String method();

    /** The path as it was sent. */
    String rawPath();

    @Nullable
    String query();

    /** The host and port to assume for a request that names none. */
    String defaultAuthority();

    /** Not yet checked. */
    List<Headers.Line> headers();

    /** {@code chunked} if the request's headers say so. */
    RequestBody requestBody(boolean chunked) throws IOException;

    /** Closes the connection without ending the response, so that a reply cut short does not look complete. */
    void abort();

    /** About how much of the heap the listener holds for a request, beside its head. */
    long footprint();

    /** Keeps the request open after its thread has left. {@code onEnd} runs if its client goes, or it has been answered. */
    Suspension suspend(Runnable onEnd);

    interface Suspension {
        /** Goes on with the request on a worker thread. Throws if the client has gone. */
        void resume(Consumer<Downstream> work);
    }

    /** Keeps the response's body open after its thread has left. A shutdown does not wait for an {@code endless} one. */
    ClientStream keepOpen(boolean endless, Runnable onClientGone) throws IOException;

    /** Takes the connection over once the 101 has gone out. The client's bytes are delivered on {@code executor}. */
    void upgrade(ClientStream.Listener listener, Executor executor) throws IOException;

    // The servlet API has no means for the rest, so a container's listeners do without.

    /** Sends an interim response, such as 103. */
    default void interim(int status, Headers headers) throws IOException {}

    /** The phrase to send if the response has this status. */
    default void reasonPhrase(int status, String phrase) {}

    /** To be sent after the body. */
    default void trailers(Headers trailers) {}

    /** Runs the action, on any thread, if the client leaves before it has its answer. It must not wait. */
    default void onClientGone(Runnable action) {}

    /** How many bytes of the body can be written now without waiting, as far as that is known. */
    default int room() {
        return ClientStream.UNKNOWN_ROOM;
    }

    /** Whether another thread may read the request's body while the response is written. */
    default boolean isFullDuplex() {
        return false;
    }

    /** Lifts the limits on how slowly the request's body may come. */
    default void allowPausesInRequest() {}
}

package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import java.io.IOException;

/** The client's side of an event stream or a tunnel. */
public interface ClientStream {
    int UNKNOWN_ROOM = 16 << 10;

    /** Sends the bytes at once. It may wait while the client is slow; a writer that minds {@link #room} never piles up more. */
    void write(byte[] bytes, int count) throws IOException;

    /** How many bytes can be written now without waiting, as far as that is known. */
    default int room() {
        return UNKNOWN_ROOM;
    }

    /** Runs the callback once, on any thread, when there is room again. It must not wait. */
    default void whenRoom(Runnable callback) {
        callback.run();
    }

    /** To be sent at a whole end. */
    default void trailers(Headers trailers) {}

    /** Unless the stream is {@code whole}, the connection is cut, which also frees a write that is waiting. */
    void close(boolean whole);

    /** Hears of an upgraded connection. */
    interface Listener {
        void connected(ClientStream client);

        /** May wait; nothing more is read until it returns. */
        void received(byte[] bytes, int count) throws IOException;

        /** False if {@link #received} would have to wait just now. Then the callback runs once, on any thread, when it no longer would. */
        boolean isReadyElse(Runnable callback);

        void disconnected();
    }
}

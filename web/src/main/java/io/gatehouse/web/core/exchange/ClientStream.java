package io.gatehouse.web.core.exchange;

import java.io.IOException;

/** The client's side of an event stream or a tunnel. */
public interface ClientStream {
    /** Sends the bytes at once, and waits while the client is slow. */
    void write(byte[] bytes, int count) throws IOException;

    /** Unless the stream is {@code whole}, the connection is cut, which also frees a write that is waiting. */
    void close(boolean whole);

    /** Hears of an upgraded connection. */
    interface Listener {
        void connected(ClientStream client);

        /** May wait; nothing more is read until it returns. */
        void received(byte[] bytes, int count) throws IOException;

        void disconnected();
    }
}

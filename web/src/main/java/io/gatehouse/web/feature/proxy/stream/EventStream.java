package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Downstream;
import java.io.IOException;

/** Server-sent events, passed on as they come. */
public final class EventStream extends OpenStream {
    private final Downstream downstream;

    public EventStream(StreamLink link, Downstream downstream) {
        super(link);
        this.downstream = downstream;
    }

    @Override
    public void start(Runnable finished) throws IOException {
        ClientStream client = downstream.keepOpen(() -> close(false));
        register(finished);
        relayTo(client);
    }

    @Override
    void deliver(byte[] bytes, int count) throws IOException {
        client().write(bytes, count);
    }
}

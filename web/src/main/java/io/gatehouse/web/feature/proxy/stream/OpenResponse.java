package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Downstream;
import java.io.IOException;

/** A response's body that is passed on as it comes: server-sent events, or the rest of a download to a slow client. */
public final class OpenResponse extends OpenStream {
    private final Downstream downstream;
    private final boolean download;

    private OpenResponse(StreamLink link, Downstream downstream, boolean download) {
        super(link);
        this.downstream = downstream;
        this.download = download;
    }

    public static OpenResponse events(StreamLink link, Downstream downstream) {
        return new OpenResponse(link, downstream, false);
    }

    public static OpenResponse download(StreamLink link, Downstream downstream) {
        return new OpenResponse(link, downstream, true);
    }

    @Override
    public boolean isDownload() {
        return download;
    }

    @Override
    public void start(Runnable finished) throws IOException {
        ClientStream client = downstream.keepOpen(!download, this::closeSoon);
        register(finished);
        relayTo(client);
    }

    @Override
    void deliver(byte[] bytes, int count) throws IOException {
        client().write(bytes, count);
    }
}

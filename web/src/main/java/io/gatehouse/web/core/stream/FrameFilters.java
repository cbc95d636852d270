package io.gatehouse.web.core.stream;

import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;

/** What filters want to do with the frames of the WebSocket that a request may open. */
public final class FrameFilters {
    @FunctionalInterface
    public interface Filter {
        /** The frame to pass on; nothing closes the socket. */
        Optional<Frame> apply(Frame frame);
    }

    private final FrameFilterChain fromClient = new FrameFilterChain();
    private final FrameFilterChain fromBackend = new FrameFilterChain();

    public FrameFilters() {}

    public static FrameFilters of(Exchange exchange) {
        FrameFilters filters = exchange.get(FrameFilters.class).orElseGet(FrameFilters::new);
        exchange.put(FrameFilters.class, filters);
        // An extension such as compression would hide the payload.
        exchange.headers().remove("Sec-WebSocket-Extensions");
        return filters;
    }

    public void addFromClient(Filter filter, int mostBytes) {
        fromClient.addLast(filter, mostBytes);
    }

    /** As with a response, the filter that was mapped last sees a frame first. */
    public void addFromBackend(Filter filter, int mostBytes) {
        fromBackend.addFirst(filter, mostBytes);
    }

    public FrameFilterChain fromClient() {
        return fromClient;
    }

    public FrameFilterChain fromBackend() {
        return fromBackend;
    }
}

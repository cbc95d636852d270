package io.gatehouse.web.core.stream;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** One direction of a WebSocket. With filters, it gathers whole frames for them; without, bytes pass as they come. */
public final class FrameFilterChain {
    private static final int EXTENSION_BITS = 0x70;

    @FunctionalInterface
    public interface Sink {
        void write(byte[] bytes, int count) throws IOException;
    }

    private final Deque<FrameFilters.Filter> filters = new ArrayDeque<>(0);
    private final FrameBoundary boundary = new FrameBoundary();
    private ByteArrayOutputStream payload = new ByteArrayOutputStream(0);
    private int mostBytes = Integer.MAX_VALUE;
    private boolean stopped;

    void addFirst(FrameFilters.Filter filter, int most) {
        filters.addFirst(filter);
        mostBytes = Math.min(mostBytes, most);
    }

    void addLast(FrameFilters.Filter filter, int most) {
        filters.addLast(filter);
        mostBytes = Math.min(mostBytes, most);
    }

    /** False once a frame has been refused. Nothing of it, or after it, has passed. */
    public boolean pass(byte[] bytes, int count, Sink sink) throws IOException {
        if (filters.isEmpty()) {
            sink.write(bytes, count);
            return true;
        }
        for (int at = 0; at < count && !stopped; ) {
            int ofPayload = (int) Math.min(boundary.payloadLeft(), count - at);
            payload.write(bytes, at, ofPayload);
            int taken = Math.max(1, ofPayload);
            boundary.pass(bytes, at, at + taken);
            at += taken;
            stopped = boundary.payloadLeft() > mostBytes || (boundary.isBetweenFrames() && !passFrame(sink));
        }
        return !stopped;
    }

    private boolean passFrame(Sink sink) throws IOException {
        Optional<Frame> frame = Optional.of(boundary.lastFrame(payload.toByteArray()))
                .filter(whole -> (whole.first() & EXTENSION_BITS) == 0);
        payload = new ByteArrayOutputStream(0);
        for (FrameFilters.Filter filter : filters) {
            frame = frame.flatMap(filter::apply);
        }
        if (frame.isPresent()) {
            byte[] encoded = frame.get().encode();
            sink.write(encoded, encoded.length);
        }
        return frame.isPresent();
    }
}

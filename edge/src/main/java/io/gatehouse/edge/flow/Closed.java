package io.gatehouse.edge.flow;

import java.nio.channels.ClosedChannelException;

/** Ends every exchange, mostly without being thrown, so it takes no stack trace. */
public final class Closed extends ClosedChannelException {
    private static final long serialVersionUID = 1L;

    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }
}

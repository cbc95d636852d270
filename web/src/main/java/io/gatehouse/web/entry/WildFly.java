package io.gatehouse.web.entry;

import static io.gatehouse.web.entry.Internals.follow;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.concurrent.Executor;

/** WildFly, whose listener is Undertow. */
record WildFly(HttpServletRequest request) implements Container {
    @Override
    public String rawPath() {
        return request.getRequestURI();
    }

    @Override
    public boolean leavesChunksUndecoded() {
        return false;
    }

    @Override
    public void addHeader(HttpServletResponse response, String name, String value) {
        if (name.equalsIgnoreCase("Date")) {
            response.setHeader(name, value);
        } else {
            response.addHeader(name, value);
        }
    }

    @Override
    public Runnable connectionCloser() {
        Object connection = follow(request, "getExchange", "getConnection");
        return () -> follow(connection, "close");
    }

    /** Undertow's writes wait as they are. */
    @Override
    public void limitWriteQueue() {}

    /** Undertow's input is safe on its I/O thread only. */
    @Override
    public Executor upgradedReader() {
        return follow(request, "getExchange", "getIoThread") instanceof Executor thread ? thread : Runnable::run;
    }
}

package io.gatehouse.web.entry;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.concurrent.Executor;

/** What a proxy needs of a servlet container and the servlet API cannot do. One instance serves one request. */
interface Container {
    static Container of(HttpServletRequest request) {
        ServletRequest inner = request;
        while (inner instanceof ServletRequestWrapper wrapper && !Payara.made(inner)) {
            inner = wrapper.getRequest();
        }
        return Payara.made(inner) ? new Payara((HttpServletRequest) inner) : new WildFly((HttpServletRequest) inner);
    }

    /** The path as it was sent. */
    String rawPath();

    /** Whether the request's stream would give a chunked body with its framing. */
    boolean leavesChunksUndecoded();

    /** Sends each character of the value as one byte. */
    void addHeader(HttpServletResponse response, String name, String value);

    /**
     * An action that closes the connection without ending the response. Both servers would otherwise send the last
     * chunk, even after an exception. It can be kept beyond the request.
     */
    Runnable connectionCloser();

    /** Has writes wait for a slow client, instead of piling up on the heap. */
    void limitWriteQueue();

    /** Where the input of an upgraded connection may be read. */
    Executor upgradedReader();
}

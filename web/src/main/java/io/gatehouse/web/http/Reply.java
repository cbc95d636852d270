package io.gatehouse.web.http;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * A response under construction. Status and headers stay here until the first byte of the body, so that filters can
 * still see and change them on the way out.
 */
public final class Reply {

    /** Runs once, just before status and headers are sent. Throwing replaces the response. */
    @FunctionalInterface
    public interface Hook {
        void beforeCommit(Reply reply);
    }

    private final HttpServletResponse container;
    private final Headers headers = new Headers();
    private final List<String> ownCookies = new ArrayList<>(0);
    private final Deque<Hook> hooks = new ArrayDeque<>(4);
    private final boolean head;
    private final BiConsumer<String, String> headerWriter;
    private int status = 200;
    private boolean committed;

    public Reply(HttpServletResponse container, boolean head, BiConsumer<String, String> headerWriter) {
        this.headerWriter = headerWriter;
        this.container = container;
        this.head = head;
    }

    public int status() {
        return status;
    }

    public void setStatus(int code) {
        status = code;
    }

    public Headers headers() {
        return headers;
    }

    /** A cookie of the gateway itself: no filter sees it, and it also goes out with an error page. */
    public void setOwnCookie(String line) {
        String name = SetCookie.parse(line).name();
        ownCookies.removeIf(earlier -> SetCookie.parse(earlier).name().equals(name));
        ownCookies.add(line);
    }

    /** For whatever goes out, error pages too. Hooks run in the reverse order of their adding. */
    public void always(Hook hook) {
        hooks.push(hook);
    }

    /** For the response that {@code rest} makes; not for an error page that replaces it. */
    public void around(Hook hook, Next rest) throws IOException, ServletException {
        hooks.push(hook);
        try {
            rest.proceed();
            while (hooks.contains(hook)) {
                hooks.pop().beforeCommit(this);
            }
        } finally {
            hooks.remove(hook);
        }
    }

    /** Hands status and headers to the container, unless that has been done. */
    public void commit() {
        if (committed) {
            return;
        }
        while (!hooks.isEmpty()) {
            hooks.pop().beforeCommit(this);
        }
        if (!ownCookies.isEmpty() && !headers.tokens("Cache-Control").contains("no-store")) {
            headers.add("Cache-Control", "private");
        }
        committed = true;
        container.setStatus(status);
        headers.forEach(line -> headerWriter.accept(line.name(), line.value()));
        ownCookies.forEach(line -> container.addHeader(SetCookie.HEADER, line));
    }

    public boolean isCommitted() {
        return committed;
    }

    OutputStream body() throws IOException {
        commit();
        return head ? OutputStream.nullOutputStream() : container.getOutputStream();
    }

    void flush() throws IOException {
        commit();
        container.flushBuffer();
    }

    /** Starts anew. False if part of the response has already left. */
    public boolean reset() {
        if (container.isCommitted()) {
            return false;
        }
        if (committed) {
            container.reset();
        }
        committed = false;
        status = 200;
        headers.clear();
        return true;
    }

    /** For when a hook has failed even on an error page. */
    public void dropHooks() {
        hooks.clear();
    }
}

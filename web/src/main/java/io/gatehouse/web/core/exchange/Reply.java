package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.http.SharedCaching;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

    /**
     * Stands in a body's way. Until its stream writes or flushes {@code out}, it may still change status and headers.
     * The stream is closed at the body's regular end, never after a failure, and must not keep the arrays it is given.
     */
    @FunctionalInterface
    public interface Stage {
        OutputStream open(OutputStream out) throws IOException;
    }

    private record Piped(Hook owner, OutputStream stream) {}

    private final ResponseSink sink;
    private final Headers headers = new Headers();
    private final List<String> ownCookies = new ArrayList<>(0);
    private final Deque<Hook> hooks = new ArrayDeque<>(4);
    private final List<Piped> stages = new ArrayList<>(0);
    private final boolean head;
    private final GatewayResponse servletResponse = new GatewayResponse(this);

    private int status = 200;
    private boolean committed;
    private @Nullable Stage offered;

    public Reply(ResponseSink sink, boolean head) {
        this.sink = sink;
        this.head = head;
    }

    public HttpServletResponse asServletResponse() {
        return servletResponse;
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
            servletResponse.drainWriter();
            while (hooks.contains(hook)) {
                runNextHook();
            }
            if (isPiped() && stages.get(0).owner.equals(hook)) {
                stages.get(0).stream.close();
            }
        } finally {
            hooks.remove(hook);
            stages.removeIf(piped -> piped.owner.equals(hook));
        }
    }

    /** Sends the body through a stage. Only for a hook of {@link #around}, once; filters further out see its output. */
    public void pipe(Stage stage) {
        offered = status == 101 ? null : stage;
    }

    public boolean isPiped() {
        return !stages.isEmpty();
    }

    /** The stream of the stage that the hook has asked for, if any. */
    private @Nullable OutputStream runNextHook() throws IOException {
        Hook hook = hooks.pop();
        offered = null;
        hook.beforeCommit(this);
        Stage stage = offered;
        if (stage == null) {
            return null;
        }
        int place = stages.size();
        OutputStream stream = stage.open(new LazyOutput(this::advance));
        stages.add(place, new Piped(hook, stream));
        return stream;
    }

    /** Runs hooks up to the next stage, or to the listener. */
    private OutputStream advance() throws IOException {
        while (!committed && !hooks.isEmpty()) {
            OutputStream stage = runNextHook();
            if (stage != null) {
                return stage;
            }
        }
        commit();
        return head ? OutputStream.nullOutputStream() : sink.body();
    }

    /** Ends the head, and passes on what a writer still holds. */
    public void finish() {
        servletResponse.drainWriter();
        commit();
    }

    /** Hands status and headers to the listener, unless that has been done. */
    public void commit() {
        if (committed) {
            return;
        }
        while (!hooks.isEmpty()) {
            hooks.pop().beforeCommit(this);
        }
        if (!ownCookies.isEmpty()) {
            SharedCaching.forbid(headers);
        }
        committed = true;
        Headers sent = ownCookies.isEmpty() ? headers : headers.copy();
        ownCookies.forEach(line -> sent.add(SetCookie.HEADER, line));
        sink.head(status, sent);
    }

    /** Whether status and headers have gone to the listener. */
    public boolean hasLeft() {
        return committed;
    }

    /** Whether the body has begun, though a stage may still hold it. */
    public boolean isCommitted() {
        return committed || isPiped();
    }

    OutputStream body() throws IOException {
        return isPiped() ? stages.get(0).stream : advance();
    }

    void flush() throws IOException {
        body().flush();
        if (!isPiped()) {
            sink.flush();
        }
    }

    /** Starts anew. False if part of the response has already left. */
    public boolean reset() {
        if (!resetBody()) {
            return false;
        }

        status = 200;
        headers.clear();
        return true;
    }

    /** For when a hook has failed even on an error page. */
    public void dropHooks() {
        hooks.clear();
    }

    /** Keeps status and headers. */
    boolean resetBody() {
        if (sink.isSent() || isPiped()) {
            return false;
        }
        if (committed) {
            sink.reset();
        }
        committed = false;
        return true;
    }
}

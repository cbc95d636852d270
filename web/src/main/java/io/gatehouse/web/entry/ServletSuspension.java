package io.gatehouse.web.entry;

import io.gatehouse.web.core.exchange.Downstream;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request that waits without a thread. The container dispatches it a second time when it is resumed. */
final class ServletSuspension implements Downstream.Suspension, AsyncListener {
    private static final String ATTRIBUTE = ServletSuspension.class.getName();

    private final AsyncContext async;

    private final Runnable onEnd;
    private volatile @Nullable Consumer<Downstream> work;

    private ServletSuspension(AsyncContext async, Runnable onEnd) {
        this.async = async;

        this.onEnd = onEnd;
    }

    static ServletSuspension start(HttpServletRequest request, Runnable onEnd) {
        ServletSuspension suspension = new ServletSuspension(request.startAsync(), onEnd);
        request.setAttribute(ATTRIBUTE, suspension);
        suspension.async.setTimeout(0);
        suspension.async.addListener(suspension);
        return suspension;
    }

    /** Present in the second dispatch. */
    static Optional<Consumer<Downstream>> workFor(HttpServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof ServletSuspension resumed
                ? Optional.ofNullable(resumed.work)
                : Optional.empty();
    }

    @Override
    public void resume(Consumer<Downstream> rest) {
        work = rest;
        async.dispatch("/");
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        onEnd.run();
    }

    @Override
    public void onError(AsyncEvent event) {
        onEnd.run();
    }

    @Override
    public void onComplete(AsyncEvent event) {
        onEnd.run();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}

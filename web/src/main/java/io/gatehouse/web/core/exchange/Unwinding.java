package io.gatehouse.web.core.exchange;

/** Thrown by a filter's own {@link Reply.Hook} to get back to that filter. Nothing in between treats it as a fault. */
public final class Unwinding extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Unwinding() {
        super(null, null, false, false);
    }
}

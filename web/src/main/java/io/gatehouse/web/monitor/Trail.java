package io.gatehouse.web.monitor;

import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Refusal;
import org.jspecify.annotations.Nullable;

/** What happened to one request, for the counters, the access log and the audit log. */
public final class Trail {

    /** One attempt at a login, a step-up or another flow. */
    public record Attempt(boolean passed, String user, String realm, String flow) {}

    final String id;
    final String method;
    final long startMillis = System.currentTimeMillis();
    private final long startNanos = System.nanoTime();
    String client;
    String host = "";
    String path = "";
    String servlet = "";
    String user = "";

    @Nullable
    String traceParent;

    @Nullable
    Refusal refusal;

    @Nullable
    Attempt attempt;

    int status;
    long micros;

    public Trail(String id, String method, String peerAddress) {
        this.id = id;
        this.method = method;
        this.client = peerAddress;
    }

    /** Only the path is kept: the query and path parameters often hold secrets. */
    public void follow(Exchange exchange) {
        client = exchange.origin().clientAddress();
        host = exchange.origin().authority();
        path = exchange.target().path();
        traceParent = exchange.headers().first("traceparent");
        exchange.put(Trail.class, this);
    }

    public static void note(Exchange exchange, Attempt attempt) {
        exchange.get(Trail.class).ifPresent(trail -> trail.attempt = attempt);
    }

    public void refused(Refusal reason) {
        refusal = reason;
    }

    public void leadsTo(String servletName) {
        servlet = servletName;
    }

    public void madeBy(@Nullable String userName) {
        user = userName != null ? userName : attempt != null && attempt.passed ? attempt.user : "";
    }

    void end(int finalStatus) {
        status = finalStatus;
        micros = (System.nanoTime() - startNanos) / 1000;
    }
}

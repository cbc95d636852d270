package io.gatehouse.web.dispatch.monitor;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.RequestLog;
import org.jspecify.annotations.Nullable;

/** What happened to one request, for the counters, the access log and the audit log. */
public final class RequestRecord implements RequestLog {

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

    public RequestRecord(String id, String method, String peerAddress) {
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
        exchange.put(RequestLog.class, this);
    }

    @Override
    public void attempted(Attempt made) {
        attempt = made;
    }

    /** Empty until the request has been admitted. */
    public String path() {
        return path;
    }

    @Override
    public void refused(Refusal reason) {
        refusal = reason;
    }

    public void leadsTo(String servletName) {
        servlet = servletName;
    }

    public void madeBy(@Nullable String userName) {
        user = userName != null ? userName : attempt != null && attempt.passed() ? attempt.user() : "";
    }

    void end(int finalStatus) {
        status = finalStatus;
        micros = (System.nanoTime() - startNanos) / 1000;
    }
}

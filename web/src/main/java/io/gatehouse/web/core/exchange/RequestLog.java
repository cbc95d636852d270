package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Refusal;

/** What a filter can add to the access log's and the audit log's record of a request. */
public interface RequestLog {
    /** One attempt at a login, a step-up or another flow. */
    record Attempt(boolean passed, String user, String realm, String flow, String why) {
        public Attempt(boolean passed, String user, String realm, String flow) {
            this(passed, user, realm, flow, "");
        }
    }

    void attempted(Attempt attempt);

    /** For a filter that answers a refusal itself. */
    void refused(Refusal reason);

    static void note(Exchange exchange, Attempt attempt) {
        exchange.get(RequestLog.class).ifPresent(log -> log.attempted(attempt));
    }
}

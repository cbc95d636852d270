package io.gatehouse.web.dispatch.monitor;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.web.core.exchange.RequestLog;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Writes the requests' part of the audit log. Anyone can cause refusals, so they have their own queue and a rate. */
final class AuditWriter {
    static final Duration INTERVAL = Duration.ofMillis(200);
    private static final int REFUSALS_A_ROUND = 40;
    private static final int ATTEMPTS_A_ROUND = 200;

    private final Backlog<RequestRecord> logins = new Backlog<>(10_000);
    private final Backlog<RequestRecord> failedLogins = new Backlog<>(2000);
    private final Backlog<RequestRecord> refusals = new Backlog<>(2000);
    private final AuditStore store;
    private final List<AuditEvent> unwritten = new ArrayList<>();

    AuditWriter(AuditStore store) {
        this.store = store;
    }

    void offer(RequestRecord logged) {
        if (logged.attempt != null) {
            (logged.attempt.passed() ? logins : failedLogins).offer(logged);
        }
        if (logged.refusal != null) {
            refusals.offer(logged);
        }
    }

    /** False if there was nothing to write. A batch that the database has not taken is tried again. */
    boolean write() {
        if (unwritten.isEmpty()) {
            logins.take(ATTEMPTS_A_ROUND).forEach(logged -> unwritten.add(attempt(logged)));
            failedLogins.take(REFUSALS_A_ROUND).forEach(logged -> unwritten.add(attempt(logged)));
            refusals.take(REFUSALS_A_ROUND).forEach(logged -> unwritten.add(refusal(logged)));
            unwritten.sort(Comparator.comparing(AuditEvent::time));
        }
        if (unwritten.isEmpty()) {
            return false;
        }
        store.addAll(unwritten);
        unwritten.clear();
        return true;
    }

    long dropped() {
        return logins.dropped() + failedLogins.dropped() + refusals.dropped();
    }

    private static AuditEvent attempt(RequestRecord logged) {
        RequestLog.Attempt attempt = requireNonNull(logged.attempt);
        return event(
                logged,
                attempt.passed() ? AuditEvent.Kind.LOGIN : AuditEvent.Kind.FAILED_LOGIN,
                attempt.user(),
                attempt.passed() ? "Logged in" : "Failed to log in",
                "Flow " + attempt.flow() + " of the realm " + attempt.realm()
                        + (attempt.why().isEmpty() ? "" : ". " + attempt.why()));
    }

    private static AuditEvent refusal(RequestRecord logged) {
        Refusal refusal = requireNonNull(logged.refusal);
        return event(
                logged,
                AuditEvent.Kind.REFUSAL,
                logged.user,
                refusal.status() + " from " + Monitor.refuser(refusal),
                refusal.reason()
                        + (refusal.getCause() == null
                                ? ""
                                : " (" + refusal.getCause().getMessage() + ")"));
    }

    private static AuditEvent event(
            RequestRecord logged, AuditEvent.Kind kind, String user, String action, String detail) {
        return new AuditEvent(
                Instant.ofEpochMilli(logged.startMillis),
                kind,
                new AuditEvent.Actor(user, logged.client, logged.id),
                action,
                logged.method + " " + logged.host + logged.path,
                detail);
    }
}

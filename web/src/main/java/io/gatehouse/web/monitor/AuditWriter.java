package io.gatehouse.web.monitor;

import static java.util.Objects.requireNonNull;

import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.web.http.Refusal;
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

    private final Backlog<Trail> logins = new Backlog<>(10_000);
    private final Backlog<Trail> failedLogins = new Backlog<>(2000);
    private final Backlog<Trail> refusals = new Backlog<>(2000);
    private final AuditStore store;
    private final List<AuditEvent> unwritten = new ArrayList<>();

    AuditWriter(AuditStore store) {
        this.store = store;
    }

    void offer(Trail trail) {
        if (trail.attempt != null) {
            (trail.attempt.passed() ? logins : failedLogins).offer(trail);
        }
        if (trail.refusal != null) {
            refusals.offer(trail);
        }
    }

    /** False if there was nothing to write. A batch that the database has not taken is tried again. */
    boolean write() {
        if (unwritten.isEmpty()) {
            logins.take(ATTEMPTS_A_ROUND).forEach(trail -> unwritten.add(attempt(trail)));
            failedLogins.take(REFUSALS_A_ROUND).forEach(trail -> unwritten.add(attempt(trail)));
            refusals.take(REFUSALS_A_ROUND).forEach(trail -> unwritten.add(refusal(trail)));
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

    private static AuditEvent attempt(Trail trail) {
        Trail.Attempt attempt = requireNonNull(trail.attempt);
        return event(
                trail,
                attempt.passed() ? AuditEvent.Kind.LOGIN : AuditEvent.Kind.FAILED_LOGIN,
                attempt.user(),
                attempt.passed() ? "Logged in" : "Failed to log in",
                "Flow " + attempt.flow() + " of the realm " + attempt.realm());
    }

    private static AuditEvent refusal(Trail trail) {
        Refusal refusal = requireNonNull(trail.refusal);
        return event(
                trail,
                AuditEvent.Kind.REFUSAL,
                trail.user,
                refusal.status() + " from " + Monitor.refuser(refusal),
                refusal.reason()
                        + (refusal.getCause() == null
                                ? ""
                                : " (" + refusal.getCause().getMessage() + ")"));
    }

    private static AuditEvent event(Trail trail, AuditEvent.Kind kind, String user, String action, String detail) {
        return new AuditEvent(
                Instant.ofEpochMilli(trail.startMillis),
                kind,
                new AuditEvent.Actor(user, trail.client, trail.id),
                action,
                trail.method + " " + trail.host + trail.path,
                detail);
    }
}

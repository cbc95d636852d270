package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.Timeouts;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/**
 * What all sessions of one filter have in common.
 *
 * @param group see {@link StoredSession#create}
 * @param forced attributes that overwrite a newer value
 */
record SessionScope(
        SessionStoreServlet source,
        Identification identification,
        String group,
        Optional<Duration> inactive,
        Optional<Duration> lifetime,
        Set<String> forced,
        Clock clock) {

    SessionStore store() {
        return source.store();
    }

    long now() {
        return clock.millis() / 1000;
    }

    Timeouts timeouts() {
        Timeouts usual = source.timeouts();
        return new Timeouts(
                inactive.map(Duration::toSeconds).orElse(usual.inactive()),
                lifetime.map(Duration::toSeconds).orElse(usual.lifetime()));
    }

    /** Nobody is logged in yet, so the session is worth less and goes sooner. */
    Timeouts anonymousTimeouts() {
        Timeouts full = timeouts();
        return new Timeouts(Math.min(full.inactive(), source.anonymousInactive().toSeconds()), full.lifetime());
    }

    SessionScope identifiedBy(Identification other) {
        return new SessionScope(source, other, group, inactive, lifetime, forced, clock);
    }
}

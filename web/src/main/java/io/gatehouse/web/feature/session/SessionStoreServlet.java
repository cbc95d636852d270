package io.gatehouse.web.feature.session;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.persistence.session.LocalSessionStore;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Setup;
import java.time.Duration;
import java.util.Optional;

/**
 * A session store as a component.
 *
 * @param inactive and {@code lifetime} take the place of the store's own timeouts
 * @param localLimits set for a local store, so that a multi-level store can be sized like it
 */
record SessionStoreServlet(
        SessionStore store,
        Optional<Duration> inactive,
        Optional<Duration> lifetime,
        Duration anonymousInactive,
        Optional<LocalSessionStore.Limits> localLimits)
        implements GatewayServlet {

    static final Parameter<Duration> INACTIVE =
            Parameter.of("MaxInactiveInterval", SessionManagementFilter.TIMEOUT, "How long a session may be unused.");
    static final Parameter<Duration> LIFETIME =
            Parameter.of("MaxLifetime", SessionManagementFilter.TIMEOUT, "How long a session may last.");
    static final Parameter<Integer> MAX_ANONYMOUS = Parameter.of(
                    "Anonymous.MaxSessions",
                    ValueTypes.integer(1, 10_000_000),
                    "The most sessions without a login; beyond it the oldest of them end.")
            .byDefault("20000");
    static final Parameter<Duration> ANONYMOUS_INACTIVE = Parameter.of(
                    "Anonymous.MaxInactiveInterval",
                    SessionManagementFilter.TIMEOUT,
                    "The longest that a session without a login may be unused.")
            .byDefault("600");

    static StoreEnvironment environment(Setup setup) {
        return new StoreEnvironment(setup.services().clock(), setup.services().sessionEnds());
    }

    Timeouts timeouts() {
        Timeouts usual = store.usualTimeouts();
        return new Timeouts(
                inactive.map(Duration::toSeconds).orElse(usual.inactive()),
                lifetime.map(Duration::toSeconds).orElse(usual.lifetime()));
    }
}

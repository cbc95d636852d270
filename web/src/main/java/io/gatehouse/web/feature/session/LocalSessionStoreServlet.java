package io.gatehouse.web.feature.session;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.persistence.session.LocalSessionStore;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The declaration of the store that keeps sessions in memory. */
final class LocalSessionStoreServlet {
    private static final long USUAL_BYTES = 100_000_000;
    private static final Timeouts USUAL_TIMEOUTS = new Timeouts(1800, 28_800);

    private static final Parameter<Long> MEMORY = Parameter.of(
                    "MemorySize",
                    ValueTypes.bytes(10_000, 1L << 36),
                    "Above 90% no session is made, above 95% none grows; anonymous ones give way first.")
            .byDefault(String.valueOf(USUAL_BYTES));
    private static final Parameter<Duration> INACTIVE =
            SessionStoreServlet.INACTIVE.byDefault(String.valueOf(USUAL_TIMEOUTS.inactive()));
    private static final Parameter<Duration> LIFETIME =
            SessionStoreServlet.LIFETIME.byDefault(String.valueOf(USUAL_TIMEOUTS.lifetime()));

    static final ComponentType TYPE = ComponentType.servlet(
                    "LocalSessionStoreServlet",
                    "Keeps sessions in this node's memory. They survive a reload but not a restart. Servlets of the same name share one store.",
                    List.of(
                            MEMORY,
                            INACTIVE,
                            LIFETIME,
                            SessionStoreServlet.MAX_ANONYMOUS,
                            SessionStoreServlet.ANONYMOUS_INACTIVE,
                            Parameter.noEffect("NumMutexes", "Reading takes no lock."),
                            Parameter.noEffect(
                                    "ReaperTimeOut", "One reaper serves all stores; see gatehouse.reaper-interval.")),
                    setup -> create(
                            setup,
                            new LocalSessionStore.Limits(
                                    setup.get(MEMORY),
                                    setup.get(SessionStoreServlet.MAX_ANONYMOUS),
                                    new Timeouts(
                                            setup.get(INACTIVE).toSeconds(),
                                            setup.get(LIFETIME).toSeconds())),
                            setup.get(SessionStoreServlet.ANONYMOUS_INACTIVE)))
            .playing(Roles.SESSION_STORE, Roles.LOCAL_STORE);

    private LocalSessionStoreServlet() {}

    /** For a filter in a file that declares no store. */
    static SessionStoreServlet implicit(Setup setup) {
        return create(
                setup,
                new LocalSessionStore.Limits(USUAL_BYTES, Integer.MAX_VALUE, USUAL_TIMEOUTS),
                Duration.ofSeconds(USUAL_TIMEOUTS.inactive()));
    }

    private static SessionStoreServlet create(
            Setup setup, LocalSessionStore.Limits limits, Duration anonymousInactive) {
        LocalSessionStore store = setup.shared(
                setup.name(),
                LocalSessionStore.class,
                () -> new LocalSessionStore(limits, SessionStoreServlet.environment(setup)));
        if (!setup.registry().stores().contains(store)) {
            setup.onActivation(() -> store.setLimits(limits));
        }
        return new SessionStoreServlet(
                setup.registry().reaped(store),
                Optional.of(Duration.ofSeconds(limits.timeouts().inactive())),
                Optional.of(Duration.ofSeconds(limits.timeouts().lifetime())),
                anonymousInactive,
                Optional.of(limits));
    }
}

package io.gatehouse.web.feature.session;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.feature.session.CustomSessions.Limit;
import io.gatehouse.web.feature.session.CustomSessions.Overflow;
import io.gatehouse.web.feature.session.CustomSessions.Violation;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The declaration of the VirtualSessionFilter: custom identification under its older names, with more limits. */
final class VirtualSessionFilter {
    private static final Parameter<List<Fact>> REQUIRED = Parameter.of(
                    "RequiredIdentifiers", CustomIdentification.IDENTIFIERS, "The values that identify a session.")
            .required();
    private static final Parameter<List<Fact>> OPTIONAL = Parameter.of(
                    "OptionalIdentifiers", CustomIdentification.IDENTIFIERS, "Values that also count where present.")
            .byDefault("");
    private static final Parameter<Conditional<Violation>> VIOLATION = Parameter.of(
                    "IdentifierViolationPolicy",
                    ValueTypes.choice(Violation.class),
                    "Without a required value: answer 403, go on without this session, or look for it in the response.")
            .byDefault("abort")
            .conditional();
    private static final Parameter<Integer> PER_PARENT = Parameter.of(
                    "MaxVirtualSessionsPerClient",
                    ValueTypes.integer(0, 100),
                    "The most children of one parent; 0 stands for 100.")
            .byDefault("1");
    private static final Parameter<Integer> TOTAL = Parameter.of(
                    "MaxVirtualSessions", ValueTypes.integer(1, Integer.MAX_VALUE), "The most sessions of this filter.")
            .required();
    private static final Parameter<Boolean> BOUND = Parameter.of(
                    "BindToParentSession", BOOLEAN, "Makes the session a child that ends with the session before it.")
            .byDefault("true");
    private static final Parameter<Overflow> OVERFLOW = Parameter.of(
                    "OverflowPolicy",
                    ValueTypes.choice(Overflow.class),
                    "At a limit: refuse, end the oldest session (anonymous ones first), or go on without one.")
            .required();
    private static final Parameter<Duration> INACTIVE = Parameter.of(
                    "MaxInactivInterval",
                    SessionManagementFilter.TIMEOUT,
                    "How long a session may be unused, instead of the parent's or the store's value.")
            .alsoSpelt("MaxInactiveInterval");
    private static final Parameter<Integer> TOTAL_STATUS = Parameter.of(
                    "MaxVirtualSessions.StatusCode", ValueTypes.ERROR_STATUS, "The status at MaxVirtualSessions.")
            .byDefault("503");
    private static final Parameter<Integer> PER_PARENT_STATUS = Parameter.of(
                    "MaxVirtualSessionsPerClient.StatusCode",
                    ValueTypes.ERROR_STATUS,
                    "The status at MaxVirtualSessionsPerClient.")
            .byDefault("503");
    private static final Parameter<Boolean> INHERITS = Parameter.of(
                    "BindToParentSession.InheritSessionAttributes",
                    BOOLEAN,
                    "Lets a child read its parent's attributes.")
            .byDefault("false");

    static final ComponentType TYPE = ComponentType.filter(
                    "VirtualSessionFilter",
                    "Puts a session identified by values of the request in place of the one before it. It uses that session's store, else"
                            + " the file's last session store, else 100 MB of memory.",
                    List.of(
                            REQUIRED,
                            OPTIONAL,
                            VIOLATION,
                            PER_PARENT,
                            TOTAL,
                            BOUND,
                            OVERFLOW,
                            INACTIVE,
                            TOTAL_STATUS,
                            PER_PARENT_STATUS,
                            INHERITS),
                    VirtualSessionFilter::create)
            .playing(Roles.SESSION_FILTER)
            .reviewedBy(review -> {
                if (review.settings().get(BOUND)) {
                    review.needsBefore(Roles.SESSION_FILTER, "there is no parent session and those requests fail");
                } else {
                    review.withoutEffect("without BindToParentSession", PER_PARENT, PER_PARENT_STATUS, INHERITS);
                }
            });

    private VirtualSessionFilter() {}

    private static SessionFilter create(Setup setup) {
        CustomIdentification identification =
                SessionManagementFilter.identification(setup, setup.get(REQUIRED), setup.get(OPTIONAL));
        CustomSessions.Options options = new CustomSessions.Options(
                setup.get(VIOLATION),
                setup.get(BOUND),
                setup.get(INHERITS),
                new Limit(setup.get(PER_PARENT) == 0 ? 100 : setup.get(PER_PARENT), setup.get(PER_PARENT_STATUS)),
                new Limit(setup.get(TOTAL), setup.get(TOTAL_STATUS)),
                setup.get(OVERFLOW));
        SessionStoreServlet ownStore = setup.context().webApp().servlets().values().stream()
                .filter(servlet -> servlet.plays(Roles.SESSION_STORE))
                .reduce((earlier, later) -> later)
                .map(servlet -> setup.servlet(servlet.name(), SessionStoreServlet.class))
                .orElseGet(() -> LocalSessionStoreServlet.implicit(setup));
        String group = SessionManagementFilter.applicationId(setup) + ":" + setup.key();
        Optional<Duration> inactive = setup.find(INACTIVE);
        Clock clock = setup.services().clock();
        SessionOpener opener = new CustomSessions(
                setup,
                identification,
                options,
                before -> new SessionScope(
                        before.map(session -> session.scope().source()).orElse(ownStore),
                        identification,
                        group,
                        inactive.or(() -> before.map(
                                session -> Duration.ofSeconds(session.timeouts().inactive()))),
                        before.flatMap(session -> session.scope().lifetime()),
                        Set.of(),
                        clock));
        return new SessionFilter(
                opener,
                SessionManagementFilter.TOUCH.type().parse(""),
                Optional.empty(),
                SessionBinding.RULES.type().parse(""));
    }
}

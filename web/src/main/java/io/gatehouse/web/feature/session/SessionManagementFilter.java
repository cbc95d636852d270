package io.gatehouse.web.feature.session;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.feature.session.CustomSessions.Limit;
import io.gatehouse.web.feature.session.CustomSessions.Overflow;
import io.gatehouse.web.feature.session.CustomSessions.Violation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The declaration of the SessionManagementFilter. */
final class SessionManagementFilter {
    private enum Method {
        COOKIE,
        CUSTOM
    }

    static final ValueType<Duration> TIMEOUT = ValueTypes.seconds(1, 400_000_000);

    private static final Parameter<String> STORE = Parameter.servlet(
                    "Servlet", Roles.SESSION_STORE, "Where the sessions are kept.")
            .required();
    private static final Parameter<Method> METHOD = Parameter.of(
                    "Identification", ValueTypes.choice(Method.class), "What ties a client to its session.")
            .required();
    private static final Parameter<Duration> INACTIVE = Parameter.of(
            "MaxInactiveInterval", TIMEOUT, "How long a session may be unused, instead of the store's value.");
    private static final Parameter<Duration> LIFETIME =
            Parameter.of("MaxLifetime", TIMEOUT, "How long a session may last, instead of the store's value.");
    static final Parameter<Conditional<Boolean>> TOUCH = Parameter.of(
                    "UpdateTimeStamp", BOOLEAN, "Whether a request counts as use of the session.")
            .byDefault("true")
            .conditional();
    private static final Parameter<Duration> TOUCH_INTERVAL = Parameter.of(
                    "UpdateTimeStampMinInterval",
                    ValueTypes.seconds(0, 3600),
                    "The least time between two writes of the time stamp. Unless set, at most half the inactive interval.")
            .byDefault("60");
    private static final Parameter<List<String>> FORCED = Parameter.of(
                    "ForcedParameterNames",
                    ValueTypes.TEXT.lines(),
                    "Attributes, or stored cookies, that a slower request may overwrite.")
            .byDefault("");
    private static final Parameter<List<Fact>> REQUIRED = Parameter.of(
            "Custom.RequiredIdentifiers", CustomIdentification.IDENTIFIERS, "The values that identify a session.");
    private static final Parameter<List<Fact>> OPTIONAL = Parameter.of(
                    "Custom.OptionalIdentifiers",
                    CustomIdentification.IDENTIFIERS,
                    "Values that also count where present.")
            .byDefault("");
    private static final Parameter<Conditional<Violation>> VIOLATION = Parameter.of(
                    "Custom.IdentifierViolationPolicy",
                    ValueTypes.choice(Violation.class),
                    "Without a required value: answer 403, go on without this session, or look for it in the response.")
            .byDefault("abort")
            .conditional();
    private static final Parameter<Boolean> BOUND = Parameter.of(
                    "Custom.BindToParentSession",
                    BOOLEAN,
                    "Makes the session a child that ends with the session before it.")
            .byDefault("false");
    private static final Parameter<Integer> PER_PARENT = Parameter.of(
            "Custom.BindToParentSession.MaxSessionsPerParent",
            ValueTypes.integer(1, 100),
            "Beyond this, the least recently used child ends. At most 100 if not set.");
    private static final Parameter<Boolean> INHERITS = Parameter.of(
                    "Custom.BindToParentSession.InheritSessionAttributes",
                    BOOLEAN,
                    "Lets a child read its parent's attributes.")
            .byDefault("false");

    static final ComponentType TYPE = ComponentType.filter(
                    "SessionManagementFilter",
                    "Ties requests to a session, by a cookie or by values of the request.",
                    ComponentType.join(
                            List.of(
                                    STORE,
                                    METHOD,
                                    INACTIVE,
                                    LIFETIME,
                                    TOUCH,
                                    TOUCH_INTERVAL,
                                    SessionBinding.RULES,
                                    FORCED),
                            ComponentType.join(
                                    CookieIdentification.PARAMETERS,
                                    List.of(REQUIRED, OPTIONAL, VIOLATION, BOUND, PER_PARENT, INHERITS))),
                    SessionManagementFilter::create)
            .playing(Roles.SESSION_FILTER)
            .reviewedBy(SessionManagementFilter::review);

    private SessionManagementFilter() {}

    private static SessionFilter create(Setup setup) {
        return new SessionFilter(
                setup.get(METHOD) == Method.COOKIE ? byCookie(setup) : byValues(setup),
                setup.get(TOUCH),
                setup.find(TOUCH_INTERVAL).filter(any -> setup.settings().isSet(TOUCH_INTERVAL)),
                setup.get(SessionBinding.RULES));
    }

    private static SessionOpener byCookie(Setup setup) {
        SessionScope scope = scope(setup, new CookieIdentification(setup, applicationId(setup)), "cookie");
        return exchange -> Optional.of(new RequestSession(scope, exchange, Optional.empty(), Quota.UNLIMITED));
    }

    private static SessionOpener byValues(Setup setup) {
        CustomIdentification identification = identification(setup, setup.get(REQUIRED), setup.get(OPTIONAL));
        SessionScope scope = scope(setup, identification, setup.key());
        CustomSessions.Options options = new CustomSessions.Options(
                setup.get(VIOLATION),
                setup.get(BOUND),
                setup.get(INHERITS),
                new Limit(setup.find(PER_PARENT).orElse(100), 503),
                new Limit(0, 503),
                Overflow.REAP);
        return new CustomSessions(setup, identification, options, before -> scope);
    }

    static CustomIdentification identification(Setup setup, List<Fact> required, List<Fact> optional) {
        return new CustomIdentification(
                required, optional, setup.services().keys().sessionKey(), applicationId(setup) + "\n" + setup.key());
    }

    static String applicationId(Setup setup) {
        return setup.context().webApp().contextParameters().get(WebApp.APPLICATION_ID);
    }

    private static SessionScope scope(Setup setup, Identification identification, String group) {
        return new SessionScope(
                setup.servlet(setup.get(STORE), SessionStoreServlet.class),
                identification,
                applicationId(setup) + ":" + group,
                setup.find(INACTIVE),
                setup.find(LIFETIME),
                Set.copyOf(setup.get(FORCED)),
                setup.services().clock());
    }

    private static void review(Review review) {
        Settings settings = review.settings();
        if (settings.get(METHOD) == Method.COOKIE) {
            review.require(CookieIdentification.NAME, "for cookie identification");
            review.withoutEffect(
                    "with cookie identification", REQUIRED, OPTIONAL, VIOLATION, BOUND, PER_PARENT, INHERITS);
        } else {
            review.require(REQUIRED, "for custom identification");
            review.withoutEffect(
                    "with custom identification", CookieIdentification.PARAMETERS.toArray(Parameter<?>[]::new));
            if (settings.get(BOUND)) {
                review.needsBefore(Roles.SESSION_FILTER, "there is no parent session and those requests fail");
            } else {
                review.withoutEffect("without Custom.BindToParentSession", PER_PARENT, INHERITS);
            }
        }
        if (settings.isSet(TOUCH_INTERVAL)
                && settings.find(INACTIVE)
                        .filter(idle -> idle.compareTo(settings.get(TOUCH_INTERVAL)) <= 0)
                        .isPresent()) {
            review.warning(
                    TOUCH_INTERVAL,
                    "UpdateTimeStampMinInterval is not below MaxInactiveInterval, so sessions end even while in use.");
        }
    }
}

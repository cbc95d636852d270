package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.LoginAttributes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parameters that the login filter and the role filter share. */
final class DialogueParameters {
    enum Interception {
        INITIAL,
        ALWAYS,
        NEVER
    }

    enum InactivePolicy {
        NONE,
        MIN,
        MAX,
        GLOBAL
    }

    private static final ValueType<String> WORD =
            ValueTypes.matching("name of up to 60 letters, digits, dots, dashes or underscores", "[\\w.-]{1,60}");

    static final Parameter<String> SERVICE =
            Parameter.servlet("AuthenticationServlet", Roles.AUTHENTICATION, "Checks who the user is.");
    static final Parameter<String> RENDERER = Parameter.servlet(
            "LoginRendererServlet",
            Roles.LOGIN_RENDERER,
            "Makes the pages. A connector gets their descriptors, by a POST to /.");
    static final Parameter<String> REALM =
            Parameter.of("Realm", WORD, "A realm of auth.xml; without that file, default.");
    static final Parameter<String> ENTRY_POINT =
            Parameter.of("EntryPointID", ValueTypes.TEXT, "Goes into the token as entryid.");
    static final Parameter<String> STATE_KEY =
            Parameter.of("StateKey", WORD, "Filters with the same key share a login. The realm's name if not set.");
    static final Parameter<Conditional<Interception>> INTERCEPTION = Parameter.of(
                    "InterceptionRedirect",
                    ValueTypes.choice(
                            Interception.class, Map.of("true", Interception.INITIAL, "false", Interception.NEVER)),
                    "Redirects before the first page and after the last; before every page; or not at all.")
            .byDefault("initial")
            .conditional();
    static final Parameter<String> INITIAL_URI = Parameter.of(
            "InitialURI",
            Redirects.TARGET,
            "Where everyone goes after logging in, unless StoreInterceptedRequest is set to true or a submission waits.");
    static final Parameter<Boolean> RENEW = Parameter.of(
                    "RenewIdentification",
                    ValueType.of(
                            BOOLEAN.name(),
                            text -> text.matches("(?i)both|cookie")
                                    || (!text.equalsIgnoreCase("none") && BOOLEAN.parse(text))),
                    "Gives the session a new cookie when a flow succeeds.")
            .byDefault("true")
            .secure("true");
    static final Parameter<Boolean> RENEW_ON_CONTINUE = Parameter.of(
                    "RenegotiateCookieOnAuthContinue", BOOLEAN, "Also gives it a new one after each stage of a flow.")
            .byDefault("true")
            .secure("true");
    static final Parameter<Duration> INACTIVE = Parameter.of(
                    "InactiveInterval",
                    ValueTypes.seconds(0, 400_000_000),
                    "The session's inactive interval from the login on; 0 keeps it.")
            .byDefault("0");
    static final Parameter<InactivePolicy> INACTIVE_POLICY = Parameter.of(
                    "InactivePolicy",
                    ValueTypes.choice(InactivePolicy.class),
                    "Takes InactiveInterval as it is, only if shorter, only if longer, or only if the realm has none.")
            .byDefault("none");
    static final Parameter<Duration> LIFETIME = Parameter.of(
            "MaxLifetime", ValueTypes.seconds(1, 400_000_000), "How long the session may last from the login on.");
    static final Parameter<Boolean> SECURE = Parameter.of("SecureConnection", BOOLEAN, "Refuses requests without TLS.")
            .byDefault("true")
            .secure("true");
    static final Parameter<Boolean> DELEGATE = Parameter.of(
                    "DelegateSecToken", BOOLEAN, "Sends the token in the isiwebsectoken header.")
            .byDefault("false");
    static final Parameter<Boolean> TRACE_USER =
            Parameter.of("TraceRemoteUser", BOOLEAN, "Sets ENV:REMOTE_USER.").byDefault("true");
    static final Parameter<Boolean> PROPAGATE_STATE = Parameter.of(
                    "PropagateInterceptionState",
                    BOOLEAN,
                    "Names the state in the response header isiwebauthstate: login, stepup, unlock, logout or valid.")
            .byDefault("false");
    static final Parameter<Predicate<String>> STORED_PROPERTIES = Parameter.of(
                    "StoreProperties",
                    ValueType.of("none, names, or names after !", DialogueParameters::propertyFilter),
                    "The properties of a login that are kept for the AUTH source. The token always is.")
            .byDefault("");
    static final Parameter<Boolean> SYNCHRONIZE = Parameter.of(
                    "SynchronizeLoginRequests",
                    BOOLEAN,
                    "Lets only one request of a session at a time run a flow on this node.")
            .byDefault("false");
    static final Parameter<Boolean> END_WITH_STATE = Parameter.of(
                    "InvalidateSessionOnStateRemoval",
                    BOOLEAN,
                    "Ends the whole session with this login, even if it holds others.")
            .byDefault("false");

    static final List<Parameter<?>> SHARED = Stream.<List<Parameter<?>>>of(
                    List.of(
                            STATE_KEY,
                            INTERCEPTION,
                            INITIAL_URI,
                            ReturnAddress.SEALED,
                            ReturnAddress.SECRET,
                            ReturnAddress.NAME,
                            StoredRequests.ENABLED,
                            StoredRequests.MAX_SIZE,
                            StoredRequests.FALLBACK,
                            RENEW,
                            RENEW_ON_CONTINUE,
                            INACTIVE,
                            INACTIVE_POLICY,
                            LIFETIME,
                            SECURE,
                            DELEGATE,
                            TRACE_USER,
                            PROPAGATE_STATE,
                            STORED_PROPERTIES,
                            SYNCHRONIZE,
                            END_WITH_STATE),
                    Redirects.PARAMETERS,
                    EvidenceReader.PARAMETERS,
                    ClientCertificates.PARAMETERS)
            .flatMap(List::stream)
            .toList();

    private DialogueParameters() {}

    private static Predicate<String> propertyFilter(String text) {
        List<String> names = ValueTypes.TEXT.list("[:\\n]").parse(text);
        long negated = names.stream().filter(name -> name.startsWith("!")).count();
        if (negated > 0 && negated < names.size()) {
            throw new InvalidValueException("either all names start with ! or none does");
        }
        Set<String> listed = names.stream()
                .map(name -> LoginAttributes.storedName(name.replaceFirst("^!", "")))
                .collect(Collectors.toSet());
        boolean listsWhatIsKept = negated < names.size();
        return name -> listed.contains(LoginAttributes.storedName(name)) == listsWhatIsKept;
    }

    static Authentication.Terms terms(Setup setup) {
        return new Authentication.Terms(
                setup.get(DELEGATE),
                setup.get(TRACE_USER),
                setup.get(STORED_PROPERTIES),
                setup.context().policy().caseSensitive());
    }

    static void review(Review review) {
        Settings settings = review.settings();
        Set<String> realms = review.auth().realms().keySet();
        settings.find(REALM)
                .filter(name -> !realms.contains(name))
                .ifPresent(name -> review.error(
                        REALM,
                        "Realm: there is no realm '" + name + "'; realms are declared in auth.xml. "
                                + Suggestions.among(name, realms)));
        if (settings.get(ReturnAddress.SEALED).possibleValues().contains(true)) {
            review.require(ReturnAddress.SECRET, "with OriginalUrl.Enable");
        }
        if (settings.isSet(StoredRequests.ENABLED) && settings.get(StoredRequests.ENABLED)) {
            review.withoutEffect("when StoreInterceptedRequest is set to true", INITIAL_URI);
        }
        ClientCertificates.review(review);
    }

    static void requireTls(Settings settings, Exchange exchange) {
        if (settings.get(SECURE) && !exchange.origin().secure()) {
            throw new Refusal(403, "This address needs a login, which is possible over HTTPS only.");
        }
    }
}

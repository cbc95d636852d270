package io.gatehouse.web.feature.proxy;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;
import static io.gatehouse.web.core.component.Mount.AUTO_REWRITE;
import static io.gatehouse.web.core.component.Mount.URI_PREFIX;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Template;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.MethodSet;
import io.gatehouse.web.core.component.MappingType;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.cookie.CookieRules;
import io.gatehouse.web.feature.proxy.transport.Address;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** The parameters that all connectors share. */
final class ConnectorParameters {

    enum Protocol {
        HTTP1,
        H2,
        H2C
    }

    private static final ValueType<List<List<Address>>> GROUPS =
            ValueType.of("host:port, with spaces between servers and | between priority groups", text -> {
                List<List<Address>> groups = ValueType.of("", Address::parse)
                        .list("[\\s,]+")
                        .list("\\|")
                        .parse(text);
                if (groups.isEmpty() || groups.contains(List.of())) {
                    throw new InvalidValueException("it names no server");
                }
                return groups;
            });

    static final Parameter<List<List<Address>>> SERVERS =
            transport("InetAddress", GROUPS, "The back end's servers.").required();
    static final Parameter<Boolean> BALANCING = transport(
                    "LoadBalancing",
                    BOOLEAN,
                    "Takes turns among a group's healthy servers, instead of using the first.")
            .byDefault("false");
    static final Parameter<Boolean> STICKY = Parameter.of(
                    "LoadBalancing.SessionSticky",
                    BOOLEAN,
                    "Keeps a session on its server while that is healthy. Needs a session filter.")
            .byDefault("true");

    static final Parameter<Conditional<Template>> HOST_NAME = transport(
                    "HostName",
                    ValueType.of("text with SOURCE:name; pieces", Template::parse),
                    "The Host header; ENV:HTTP_Host; keeps the client's. The server's if not set.")
            .conditional();

    static final Parameter<MethodSet> METHODS =
            Parameter.of("AllowedMethods", MethodSet.TYPE, "Others get 405. All that the context allows if not set.");
    static final Parameter<Boolean> ENCODED_SLASHES = Parameter.of(
                    "AllowEncodedSlashes", BOOLEAN, "Lets %2F in a path through.")
            .byDefault("false");
    static final Parameter<Boolean> ENCODED_BACKSLASHES = Parameter.of(
                    "AllowEncodedBackslashes", BOOLEAN, "Lets %5C in a path through.")
            .byDefault("false");
    static final Parameter<Boolean> MERGE_SLASHES = Parameter.of(
                    "MergeSlashes", BOOLEAN, "Makes one slash of several in a path. With false they pass as they came.")
            .byDefault("true");
    static final Parameter<Protocol> PROTOCOL = Parameter.of(
                    "Protocol",
                    ValueTypes.choice(Protocol.class),
                    "HTTP/1.1, or HTTP/2 with TLS (h2) or without (h2c). gRPC needs HTTP/2.")
            .byDefault("http1");
    static final Parameter<List<String>> UPGRADES = Parameter.of(
                    "AllowedUpgrades",
                    ValueTypes.matching(
                                    "protocol other than HTTP and TLS, or none", "(?i)(?!h2c?$|http/|tls/)[\\w.+/-]+")
                            .map(name -> name.toLowerCase(Locale.ROOT))
                            .list("[\\s,]+"),
                    "The protocols to which a client may switch its connection. No filter sees what follows.")
            .byDefault("websocket");
    static final Parameter<String> HEALTH_URI = Parameter.of(
            "HealthCheck.URI",
            ValueTypes.PATH,
            "Each server is asked for it. Two failures, or statuses from 400 on, take the server out of service.");
    static final Parameter<Duration> HEALTH_INTERVAL = Parameter.of(
                    "HealthCheck.Interval",
                    ValueTypes.seconds(1, 3600),
                    "The time between two checks, and the most that one may take.")
            .byDefault("5");
    static final Parameter<CookieRules> COOKIES = CookieRules.PARAMETER.byDefault("allow");
    static final Parameter<String> LOGOUT_URI = Parameter.of(
            "LogoutURI",
            ValueTypes.PATH,
            "Gets a GET, with the stored cookies, when a session that used this back end ends.");
    static final Parameter<Boolean> KEEP_ALIVE = transport(
                    "KeepAlive", BOOLEAN, "Uses a connection for several requests.")
            .byDefault("true");
    static final Parameter<Integer> POOL_SIZE = transport(
                    "KeepAlive.ConnectionPoolSize",
                    ValueTypes.integer(1, 10_000),
                    "The most idle connections to one server.")
            .byDefault("1024");
    static final Parameter<Duration> POOL_IDLE = transport(
                    "KeepAlive.InactiveInterval", ValueTypes.seconds(1, 86_400), "How long a connection may be idle.")
            .byDefault("30");
    static final Parameter<Duration> POOL_LIFETIME = transport(
                    "KeepAlive.LifeTime", ValueTypes.seconds(1, 86_400), "How long a connection is used again.")
            .byDefault("600");
    static final Parameter<Duration> CONNECT_TIMEOUT = transport(
                    "ConnectTimeout", ValueTypes.millis(1, 600_000), "How long connecting may take.")
            .byDefault("5000");
    static final Parameter<Duration> REQUEST_TIMEOUT = transport(
                    "RequestTimeout",
                    ValueTypes.millis(1, 86_400_000),
                    "How long the back end may be silent, or not read, before 504.")
            .byDefault("90000");
    static final Parameter<Duration> STREAM_IDLE = Parameter.of(
                    "StreamIdleTimeout",
                    ValueTypes.seconds(1, 604_800),
                    "How long an event stream or a WebSocket may be silent.")
            .byDefault("3600");
    static final Parameter<Integer> RETRIES = transport(
                    "ConnectionRetries",
                    ValueTypes.integer(0, 10),
                    "Further tries to connect to a server, 100 ms apart.")
            .byDefault("0");
    static final Parameter<Duration> RETRY_AFTER = Parameter.of(
                    "ResourceManager.RetryTimeout",
                    ValueTypes.seconds(0, 3600),
                    "How long a server that cannot be reached is passed over.")
            .byDefault("10");
    static final Parameter<String> POLICY = Parameter.of(
            "ProxyPolicy",
            ValueTypes.matching("known policy: mime-completion", "(?i)mime-completion"),
            "Fills in a missing Content-Type from the path's extension.");

    static final List<Parameter<?>> ALL = List.of(
            SERVERS,
            BALANCING,
            STICKY,
            MappingType.PARAMETER,
            URI_PREFIX,
            HOST_NAME,
            AUTO_REWRITE,
            METHODS,
            ENCODED_SLASHES,
            ENCODED_BACKSLASHES,
            MERGE_SLASHES,
            PROTOCOL,
            UPGRADES,
            HEALTH_URI,
            HEALTH_INTERVAL,
            COOKIES,
            LOGOUT_URI,
            KEEP_ALIVE,
            POOL_SIZE,
            POOL_IDLE,
            POOL_LIFETIME,
            CONNECT_TIMEOUT,
            REQUEST_TIMEOUT,
            STREAM_IDLE,
            RETRIES,
            RETRY_AFTER,
            POLICY,
            Parameter.noEffect(
                    "DNSCache.ttl", "Names are looked up for each new connection, through the Java runtime's cache."));

    private ConnectorParameters() {}

    static <T> Parameter<T> transport(String name, ValueType<T> type, String help) {
        return Parameter.of(name, type, help).alsoSpelt("Transport." + name);
    }

    static void review(Review review) {
        Settings settings = review.settings();
        if (Mount.mappingType(settings) != MappingType.PATHINFO) {
            review.withoutEffect("unless MappingType is pathinfo", URI_PREFIX);
        }
        if (!settings.get(BALANCING)) {
            review.withoutEffect("without LoadBalancing", STICKY);
        }
        if (!settings.get(KEEP_ALIVE)) {
            review.withoutEffect("without KeepAlive", POOL_SIZE, POOL_IDLE, POOL_LIFETIME);
        }
        if (settings.isSet(LOGOUT_URI)) {
            review.needsBefore(Roles.SESSION_FILTER, "LogoutURI is not called for those requests");
        }
        if (!settings.isSet(HEALTH_URI)) {
            review.withoutEffect("without HealthCheck.URI", HEALTH_INTERVAL);
        }
        // A group such as ALL-HTTP names more than anybody means.
        List<String> written = settings.isSet(METHODS)
                ? List.of(settings.text(METHODS).toUpperCase(Locale.ROOT).split("[\\s,+]+"))
                : List.of();
        List<String> stopped = written.stream()
                .filter(name -> settings.get(METHODS).allows(name)
                        && !review.context().policy().methods().allows(name))
                .toList();
        if (!stopped.isEmpty()) {
            review.warning(
                    METHODS,
                    "the context answers " + String.join(", ", stopped)
                            + " with 405 first. Add that to allowedMethods: the Context's attribute, or a context-param of this file.");
        }
        settings.get(COOKIES).review(review);
    }
}

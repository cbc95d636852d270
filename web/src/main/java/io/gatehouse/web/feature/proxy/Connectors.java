package io.gatehouse.web.feature.proxy;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Roles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The declarations of the three connectors, which differ in their defaults. */
final class Connectors {
    private static final Parameter<Boolean> USE_TLS =
            ConnectorParameters.transport("UseSSL", ValueTypes.BOOLEAN, "Connects with TLS.");
    static final Duration USUAL_SESSION_INTERVAL = Duration.ofSeconds(30);
    private static final Parameter<Duration> SESSION_INTERVAL = Parameter.of(
                    "UpdateSessionInterval",
                    ValueTypes.seconds(0, 3600),
                    "How often traffic on a WebSocket counts as use of its session. With 0 it never does, and the socket outlives the session.")
            .byDefault(String.valueOf(USUAL_SESSION_INTERVAL.toSeconds()));

    static final ComponentType HTTP =
            type("HttpConnectorServlet", "Passes requests to a back end over HTTP.", false, false);
    static final ComponentType HTTPS =
            type("HttpsConnectorServlet", "Passes requests to a back end over HTTPS.", true, false);
    static final ComponentType WEBSOCKET = type(
            "WebSocketServlet",
            "Passes requests and WebSockets to a back end. A socket closes when its session ends.",
            false,
            true);

    private Connectors() {}

    private static ComponentType type(String name, String summary, boolean tlsByDefault, boolean tunnels) {
        Parameter<Boolean> useTls = USE_TLS.byDefault(String.valueOf(tlsByDefault));
        List<Parameter<?>> parameters = new ArrayList<>(ConnectorParameters.ALL);
        parameters.add(useTls);
        parameters.addAll(TlsParameters.ALL);
        if (tunnels) {
            parameters.addAll(List.of(
                    SESSION_INTERVAL,
                    Parameter.noEffect("ProActive", "Frames are always passed on at once, both ways.")));
        }
        return ComponentType.servlet(
                        name,
                        summary,
                        parameters,
                        setup -> new ConnectorServlet(
                                setup,
                                setup.get(ConnectorParameters.SERVERS),
                                setup.get(useTls) ? Optional.of(TlsParameters.read(setup)) : Optional.empty(),
                                setup.find(SESSION_INTERVAL).orElse(USUAL_SESSION_INTERVAL)))
                .playing(Roles.CONNECTOR, Roles.LOGIN_RENDERER)
                .reviewedBy(ConnectorParameters::review)
                .reviewedBy(review -> {
                    TlsParameters.review(review, useTls);
                    ConnectorParameters.Protocol protocol = review.settings().get(ConnectorParameters.PROTOCOL);
                    if (protocol
                            == (review.settings().get(useTls)
                                    ? ConnectorParameters.Protocol.H2C
                                    : ConnectorParameters.Protocol.H2)) {
                        review.error(ConnectorParameters.PROTOCOL, "Protocol must be h2 with TLS, and h2c without.");
                    }
                    if (tunnels && !review.settings().get(ConnectorParameters.KEEP_ALIVE)) {
                        review.error(
                                ConnectorParameters.KEEP_ALIVE,
                                "KeepAlive must be true, because a WebSocket keeps its connection.");
                    }
                });
    }
}

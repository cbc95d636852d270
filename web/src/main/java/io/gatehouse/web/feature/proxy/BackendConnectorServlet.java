package io.gatehouse.web.feature.proxy;

import io.gatehouse.config.condition.Source;
import io.gatehouse.config.condition.Template;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.proxy.transport.Address;
import io.gatehouse.web.feature.proxy.transport.BackendTls;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A connector that only forwards, to a server that the request may choose from a list. */
final class BackendConnectorServlet implements GatewayServlet {
    private static final Parameter<Template> TARGET = Parameter.of(
                    "InetAddress",
                    ValueType.of("host[:port], or text with SOURCE:name; pieces", Template::parse),
                    "The server.")
            .required();
    private static final Parameter<List<String>> ALLOWED = Parameter.of(
                    "AllowedHosts",
                    ValueTypes.TEXT.list("[\\s,]+"),
                    "Each host[:port] that InetAddress may take from a request. Others get 403.")
            .byDefault("");
    private static final Parameter<Boolean> SECURE =
            Parameter.of("Secure", ValueTypes.BOOLEAN, "Connects with TLS.").byDefault("true");

    static final ComponentType TYPE = ComponentType.servlet(
                    "BackendConnectorServlet",
                    "Passes requests to a server, which the request may choose from a list.",
                    parameters(),
                    BackendConnectorServlet::new)
            .playing(Roles.CONNECTOR)
            .reviewedBy(ConnectorParameters::review)
            .reviewedBy(BackendConnectorServlet::review);

    private final Template target;
    private final boolean secure;
    private final Map<Address, ConnectorServlet> connectors = new HashMap<>();

    private BackendConnectorServlet(Setup setup) {
        target = setup.get(TARGET);
        secure = setup.get(SECURE);
        Optional<BackendTls> tls = secure ? Optional.of(TlsParameters.read(setup)) : Optional.empty();
        for (String server : servers(setup.settings())) {
            connectors.computeIfAbsent(
                    address(server, secure),
                    address -> new ConnectorServlet(
                            setup, List.of(List.of(address)), tls, Connectors.USUAL_SESSION_INTERVAL));
        }
    }

    private static List<Parameter<?>> parameters() {
        List<Parameter<?>> all = new ArrayList<>(List.of(TARGET, ALLOWED, SECURE));
        all.addAll(ConnectorParameters.ALL);
        all.remove(ConnectorParameters.SERVERS);
        all.set(all.indexOf(Mount.AUTO_REWRITE), Mount.AUTO_REWRITE.byDefault("off"));
        all.addAll(TlsParameters.ALL);
        return all;
    }

    private static Optional<String> fixedServer(Settings settings) {
        return settings.get(TARGET).render((source, name) -> source == Source.CONST ? name : null);
    }

    private static List<String> servers(Settings settings) {
        return fixedServer(settings).map(List::of).orElse(settings.get(ALLOWED));
    }

    private static Address address(String written, boolean secure) {
        return Address.parse(written.matches(".*:\\d+") ? written : written + (secure ? ":443" : ":80"));
    }

    private static void review(Review review) {
        boolean fixed = fixedServer(review.settings()).isPresent();
        if (fixed) {
            review.withoutEffect("with a fixed InetAddress", ALLOWED);
        } else if (servers(review.settings()).isEmpty()) {
            review.error(TARGET, "AllowedHosts is needed where the request chooses the server.");
        }
        try {
            servers(review.settings()).forEach(server -> address(server, true));
        } catch (InvalidValueException e) {
            review.error(fixed ? TARGET : ALLOWED, e.reason() + ".");
        }
        TlsParameters.review(review, SECURE);
    }

    @Override
    public PathRules pathRules() {
        return connectors.values().iterator().next().pathRules();
    }

    @Override
    public void serve(Exchange exchange) throws IOException, ServletException {
        ConnectorServlet chosen;
        try {
            chosen = connectors.get(address(target.render(exchange).orElse(""), secure));
        } catch (InvalidValueException noAddress) {
            chosen = null;
        }
        if (chosen == null) {
            throw new Refusal(403, "The request names no server that is among AllowedHosts.");
        }
        chosen.serve(exchange);
    }
}

package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Origin;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import java.net.URL;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A request as an operator types it for an explanation. */
public record TypedRequest(String method, String url, String clientAddress) {
    private static final Pattern URL =
            Pattern.compile("(?i)(?:(https?)://([^/?#]+))?(/[^?#]*)?(?:\\?([^#]*))?(?:#.*)?");

    /** Throws {@link InvalidValueException} for what is no request, and {@link Refusal} as the dispatcher would. */
    public RoutingDecision.Question toQuestion(GatewayConfig config, int httpsPort) {
        Matcher parts = URL.matcher(PercentCoding.printable(HeaderText.fromText(url)));
        if (!parts.matches()) {
            throw new InvalidValueException("'" + url + "' is neither an http(s) URL nor a path that starts with /.");
        }
        if (Cidr.address(clientAddress).isEmpty()) {
            throw new InvalidValueException("'" + clientAddress + "' is not an IP address.");
        }
        Origin origin = new Origin(
                !"http".equalsIgnoreCase(parts.group(1)),
                requireNonNullElse(parts.group(2), config.defaultHost().name()),
                clientAddress,
                clientAddress,
                false);
        return new RoutingDecision.Question(
                method.toUpperCase(Locale.ROOT),
                origin,
                RequestTarget.asSent(requireNonNullElse(parts.group(3), "/"), parts.group(4)),
                httpsPort);
    }
}

package io.gatehouse.web.feature.cors;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Answers preflights itself, and speaks for the back end on every other response, refusals included. */
record CorsFilter(Settings settings) implements GatewayFilter {
    private static final String ANY = "*";
    private static final String PREFIX = "Access-Control-";
    private static final ValueType<List<String>> NAMES = ValueTypes.TOKEN.list("[\\s,]+");
    private static final Parameter<List<String>> ORIGINS = Parameter.of(
                    "AllowedOrigins",
                    ValueTypes.matching(
                                    "origin such as https://app.example.org or https://*.example.org, or *",
                                    "(?i)\\*|[a-z][a-z0-9+.-]*://((\\*\\.)?[\\w.-]+|\\[[\\p{XDigit}:]+])(:\\d{1,5})?/?")
                            .map(origin -> origin.toLowerCase(Locale.ROOT)
                                    .replaceFirst("/$", "")
                                    .replaceFirst("^(https://.*):443$|^(http://.*):80$", "$1$2"))
                            .list("[\\s,]+"),
                    "The origins whose pages may call.")
            .required();
    private static final Parameter<Boolean> CREDENTIALS = Parameter.of(
                    "AllowCredentials",
                    ValueTypes.BOOLEAN,
                    "Lets those pages read what was asked for with the user's cookies.")
            .byDefault("false");
    private static final Parameter<List<String>> METHODS = Parameter.of(
                    "AllowedMethods", NAMES, "The methods that a preflight allows, or *.")
            .byDefault("GET HEAD POST PUT PATCH DELETE");
    private static final Parameter<List<String>> HEADERS = Parameter.of(
                    "AllowedHeaders", NAMES, "The request headers that a preflight allows, or *.")
            .byDefault(ANY);
    private static final Parameter<List<String>> EXPOSED = Parameter.of(
                    "ExposedHeaders", NAMES, "The response headers that scripts may read, beside the usual ones.")
            .byDefault("WWW-Authenticate");
    private static final Parameter<Duration> MAX_AGE = Parameter.of(
                    "MaxAge", ValueTypes.seconds(0, 86_400), "How long a browser may remember a preflight.")
            .byDefault("600");

    static final ComponentType TYPE = ComponentType.filter(
                    "CorsFilter",
                    "Lets pages of other origins call. Map it before the login, which a preflight cannot pass.",
                    List.of(ORIGINS, CREDENTIALS, METHODS, HEADERS, EXPOSED, MAX_AGE),
                    setup -> new CorsFilter(setup.settings()))
            .reviewedBy(CorsFilter::review);

    private static void review(Review review) {
        if (review.settings().get(CREDENTIALS) && review.settings().get(ORIGINS).contains(ANY)) {
            review.error(
                    ORIGINS, "With AllowCredentials, * would let every site read the user's data. Name the origins.");
        }
        review.belongsBefore(Roles.LOGIN, "preflights are refused");
        review.belongsBefore(Roles.CACHE, "cached responses lack its headers");
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        String asking = exchange.headers().joined("Origin");
        Optional<String> origin = Optional.ofNullable(asking).filter(this::isAllowed);
        String method = exchange.headers().first(PREFIX + "Request-Method");
        if (asking == null || method == null || !exchange.method().equals("OPTIONS")) {
            exchange.reply()
                    .always(reply -> describe(
                            reply.headers(),
                            origin,
                            Map.of("Expose-Headers", String.join(", ", settings.get(EXPOSED)))));
            next.proceed();
            return;
        }
        List<String> wanted = exchange.headers().tokens(PREFIX + "Request-Headers");
        if (origin.isEmpty()) {
            throw new Refusal(403, "This origin may not call the application (AllowedOrigins).");
        }
        if (!allows(METHODS, List.of(method)) || !allows(HEADERS, wanted)) {
            throw new Refusal(
                    403, "Another origin may not use this method or header (AllowedMethods, AllowedHeaders).");
        }
        exchange.reply()
                .always(reply -> describe(
                        reply.headers(),
                        origin,
                        Map.of(
                                "Allow-Methods",
                                method,
                                "Allow-Headers",
                                String.join(", ", wanted),
                                "Max-Age",
                                String.valueOf(settings.get(MAX_AGE).toSeconds()))));
        exchange.response().setHeader("Vary", PREFIX + "Request-Method, " + PREFIX + "Request-Headers");
        exchange.response().setStatus(204);
    }

    private boolean isAllowed(String origin) {
        return settings.get(ORIGINS).stream()
                .anyMatch(allowed -> allowed.equals(ANY)
                        || allowed.equals(origin)
                        || (allowed.contains("*.")
                                && origin.matches(Pattern.quote(allowed).replace(ANY, "\\E[a-z0-9.-]+\\Q"))));
    }

    private boolean allows(Parameter<List<String>> list, List<String> names) {
        return names.stream()
                .allMatch(name -> HeaderText.isToken(name)
                        && settings.get(list).stream()
                                .anyMatch(allowed -> allowed.equals(ANY) || allowed.equalsIgnoreCase(name)));
    }

    private void describe(Headers headers, Optional<String> origin, Map<String, String> more) {
        headers.removeIf(line -> line.name().regionMatches(true, 0, PREFIX, 0, PREFIX.length()));
        if (!headers.tokens("Vary").contains("origin")) {
            headers.add("Vary", "Origin");
        }
        if (origin.isEmpty()) {
            return;
        }
        headers.add(PREFIX + "Allow-Origin", settings.get(ORIGINS).contains(ANY) ? ANY : origin.get());
        if (settings.get(CREDENTIALS)) {
            headers.add(PREFIX + "Allow-Credentials", "true");
        }
        new TreeMap<>(more).forEach((name, value) -> {
            if (!value.isEmpty()) {
                headers.add(PREFIX + name, value);
            }
        });
    }
}

package io.gatehouse.web.feature.limit;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.condition.Template;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Limits the size of request bodies and the rate of requests. */
final class RequestLimitFilter implements GatewayFilter {
    private static final Parameter<Conditional<Long>> SIZE = Parameter.of(
                    "MaxBodySize", ValueTypes.bytes(0, Long.MAX_VALUE), "A larger body gets 413.")
            .alsoSpelt("LimitRequestBody")
            .conditional();
    private static final Parameter<Integer> REQUESTS = Parameter.of(
            "Rate.Requests",
            ValueTypes.integer(1, 10_000_000),
            "Requests allowed in each interval, for each key, on each node. More get 429 with Retry-After.");
    private static final Parameter<Duration> INTERVAL = Parameter.of(
                    "Rate.Interval", ValueTypes.seconds(1, 86_400), "The interval.")
            .byDefault("1");
    private static final Parameter<Integer> BURST = Parameter.of(
            "Rate.Burst", ValueTypes.integer(1, 10_000_000), "Requests allowed at once. Rate.Requests if not set.");
    private static final Parameter<Template> KEY = Parameter.of(
            "Rate.Key",
            ValueType.of("text with SOURCE:name; pieces", Template::parse),
            "What is counted apart. The client's address, or IPv6 /64, if not set or missing.");

    static final ComponentType TYPE = ComponentType.filter(
                    "RequestLimitFilter",
                    "Limits the size of request bodies and the rate of requests.",
                    List.of(SIZE, REQUESTS, INTERVAL, BURST, KEY),
                    RequestLimitFilter::new)
            .playing(Roles.GUARD)
            .reviewedBy(review -> {
                if (!review.settings().isSet(REQUESTS)) {
                    review.require(SIZE, "unless Rate.Requests is set");
                    review.withoutEffect("without Rate.Requests", INTERVAL, BURST, KEY);
                }
                if (review.settings()
                        .find(KEY)
                        .filter(key -> key.reads(Source.AUTH))
                        .isPresent()) {
                    review.belongsAfter(Roles.LOGIN, "it counts by address and never by user");
                }
            });

    private final Conditional<Long> size;
    private final Optional<RateLimiter> limiter;
    private final Optional<Template> key;
    private final Clock clock;
    private final String countedMark;

    private RequestLimitFilter(Setup setup) {
        size = setup.get(SIZE);
        key = setup.find(KEY);
        clock = setup.services().clock();
        countedMark = RequestLimitFilter.class.getName() + setup.key();
        limiter = setup.find(REQUESTS).map(requests -> {
            int burst = setup.find(BURST).orElse(requests);
            Duration interval = setup.get(INTERVAL);
            return setup.shared(
                    List.of(setup.key(), requests, interval, burst),
                    RateLimiter.class,
                    () -> new RateLimiter(requests, interval, burst));
        });
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        size.first(exchange).ifPresent(exchange.body()::limitTo);
        if (limiter.isPresent() && exchange.attribute(countedMark) == null) {
            // Two mappings of this filter may fit one request.
            exchange.setAttribute(countedMark, true);
            String counted = key.flatMap(template -> template.render(exchange))
                    .map(text -> Secrets.text(Secrets.sha256(text)))
                    .orElseGet(exchange.origin()::clientNetwork);
            Duration wait = limiter.get().take(counted, clock.instant());
            if (!wait.isZero()) {
                throw new Refusal(429, "Too many requests. Please wait a moment.")
                        .withHeader(
                                "Retry-After",
                                String.valueOf(wait.plusNanos(999_999_999).toSeconds()))
                        .quietly();
            }
        }
        next.proceed();
    }
}

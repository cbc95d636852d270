package io.gatehouse.web.feature.delegation;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.condition.Template;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Sets request and response headers. A header whose value is missing or empty is removed. */
final class HeaderDelegationFilter implements GatewayFilter {

    private record Rule(String header, Template value) {
        static Rule parse(String line) {
            String[] parts = line.split(":", 2);
            if (parts.length < 2) {
                throw new InvalidValueException("'" + line + "' is not of the form Header:value");
            }
            String header = ValueTypes.TOKEN.parse(parts[0].strip());
            if (HeaderText.isHopByHop(header) || header.equalsIgnoreCase("Content-Length")) {
                throw new InvalidValueException(header + " describes the connection and cannot be set");
            }
            return new Rule(header, Template.parse(parts[1].strip()));
        }
    }

    private static final ValueType<Rule> RULE = ValueType.of("Header:text with SOURCE:name; pieces", Rule::parse);
    private static final Parameter<Conditional<Rule>> TO_BACKEND =
            Parameter.of("DelegateToBackend", RULE, "Request headers.").conditionalLines();
    private static final Parameter<Conditional<Rule>> TO_FRONTEND = Parameter.of(
                    "DelegateToFrontend", RULE, "Response headers, on error pages too.")
            .conditionalLines();

    static final ComponentType TYPE = ComponentType.filter(
                    "HeaderDelegationFilter",
                    "Sets or removes request and response headers.",
                    List.of(TO_BACKEND, TO_FRONTEND),
                    HeaderDelegationFilter::new)
            .reviewedBy(review -> {
                if (review.settings().get(TO_BACKEND).possibleValues().stream()
                        .anyMatch(rule -> rule.value.reads(Source.AUTH))) {
                    review.belongsAfter(Roles.LOGIN, "its AUTH values are always missing");
                }
            });

    private final Conditional<Rule> toBackend;
    private final Conditional<Rule> toFrontend;

    private HeaderDelegationFilter(Setup setup) {
        toBackend = setup.get(TO_BACKEND);
        toFrontend = setup.get(TO_FRONTEND);
        toBackend.possibleValues().forEach(rule -> setup.registry().assertHeader(rule.header));
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        apply(toBackend, exchange, exchange.headers());
        if (toFrontend.reads(Source.PARAM)
                || toFrontend.possibleValues().stream().anyMatch(rule -> rule.value.reads(Source.PARAM))) {
            // By the time of the response, a body that was not kept has gone to the back end.
            exchange.parameters().inBody();
        }
        if (!toFrontend.isEmpty()) {
            exchange.reply().always(reply -> apply(toFrontend, exchange, reply.headers()));
        }
        next.proceed();
    }

    private static void apply(Conditional<Rule> rules, Exchange exchange, Headers headers) {
        for (Rule rule : rules.all(exchange)) {
            Optional<String> value = rule.value.render(exchange).filter(text -> !text.isEmpty());
            if (!rule.header.equalsIgnoreCase(SetCookie.HEADER) || value.isEmpty()) {
                headers.remove(rule.header);
            }
            value.ifPresent(text -> headers.add(rule.header, HeaderText.fromText(text)));
        }
    }
}

package io.gatehouse.web.feature.validation;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Allows, drops, denies or requires headers, in both directions. */
final class HeaderValidationFilter implements GatewayFilter {
    private static final ValueType<ValidationRule> RULE = ValueType.of(
            "name:value:allow, deny, drop or required[:log or silent][:status]",
            line -> ValidationRule.parse(line, true));
    private static final Parameter<Conditional<ValidationRule>> REQUEST = Parameter.of(
                    "RequestHeaderRules", RULE, "Rules for the request's headers.")
            .conditionalLines();
    private static final Parameter<Conditional<ValidationRule>> RESPONSE = Parameter.of(
                    "ResponseHeaderRules", RULE, "Rules for the response's headers.")
            .conditionalLines();

    static final ComponentType TYPE = ComponentType.filter(
                    "HeaderValidationFilter",
                    "Checks request and response headers against rules.",
                    List.of(REQUEST, RESPONSE, Validator.MODE),
                    setup -> new HeaderValidationFilter(setup.settings()))
            .playing(Roles.GUARD);

    private final Settings settings;

    private HeaderValidationFilter(Settings settings) {
        this.settings = settings;
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Validator.Mode mode = settings.get(Validator.MODE).value(exchange);
        if (mode == Validator.Mode.OFF) {
            next.proceed();
            return;
        }
        check(
                settings.get(REQUEST).all(exchange),
                exchange.headers(),
                new Validator("request header", mode, exchange.id()));
        exchange.reply()
                .around(
                        reply -> check(
                                settings.get(RESPONSE).all(exchange),
                                reply.headers(),
                                new Validator("response header", mode, exchange.id())),
                        next);
    }

    private static void check(List<ValidationRule> rules, Headers headers, Validator validator) {
        if (!rules.isEmpty()) {
            List<Field> fields = new ArrayList<>();
            headers.forEach(line -> fields.add(field(line)));
            Set<Field> dropped = validator.check(rules, fields);
            headers.removeIf(line -> dropped.contains(field(line)));
        }
    }

    private static Field field(Headers.Line line) {
        return new Field(line.name(), HeaderText.toText(line.value()));
    }
}

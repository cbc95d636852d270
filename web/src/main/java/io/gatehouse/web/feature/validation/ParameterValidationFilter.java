package io.gatehouse.web.feature.validation;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.logging.Logger;

/** Allows, denies or requires request parameters. The back end still gets the body byte for byte. */
final class ParameterValidationFilter implements GatewayFilter {
    private static final Parameter<Conditional<ValidationRule>> RULES = Parameter.of(
                    "ParameterRules",
                    ValueType.of(
                            "[RuleID:id:]name:value:allow, deny or required[:log or silent][:status]",
                            line -> ValidationRule.parse(line, false)),
                    "Rules for the parameters of the query and of form and multipart bodies; with RequestFlags, of JSON and GWT too.")
            .conditionalLines();

    static final ComponentType TYPE = ComponentType.filter(
                    "ParameterValidationFilter",
                    "Checks request parameters against rules.",
                    List.of(RULES, Validator.MODE),
                    setup -> new ParameterValidationFilter(setup.settings()))
            .playing(Roles.GUARD);

    private final Settings settings;

    private ParameterValidationFilter(Settings settings) {
        this.settings = settings;
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Validator.Mode mode = settings.get(Validator.MODE).value(exchange);
        if (mode != Validator.Mode.OFF) {
            // Otherwise sending a form as multipart would pass every rule.
            exchange.parameters().enable(RequestParameters.Format.MULTIPART);
            try {
                new Validator("parameter", mode, exchange.id())
                        .check(
                                settings.get(RULES).all(exchange),
                                exchange.parameters().all());
            } catch (Refusal e) {
                if (mode == Validator.Mode.ON || !exchange.body().isWhole()) {
                    throw e;
                }
                Logger.getLogger(Validator.class.getName())
                        .info("Request " + exchange.id() + ", not enforced: " + e.reason());
            }
        }
        next.proceed();
    }
}

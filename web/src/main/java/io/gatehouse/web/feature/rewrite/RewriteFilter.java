package io.gatehouse.web.feature.rewrite;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.RequestFlag;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.RemainingChain;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Rewrites the path, headers and bodies with regular expressions. */
final class RewriteFilter implements GatewayFilter {
    private static final String TEXT_TYPES = "text/html text/plain text/css *xml *json *javascript";

    private static final Parameter<Conditional<UriRule>> URI_RULES = Parameter.of(
                    "RequestURI", UriRule.TYPE, "The first rule that matches the path changes it, or redirects.")
            .conditionalLines();
    private static final Parameter<Conditional<HeaderRule>> REQUEST_HEADERS = headerRules("RequestHeader");
    private static final Parameter<Conditional<HeaderRule>> RESPONSE_HEADERS = headerRules("ResponseHeader");
    private static final BodyRules.Declared REQUEST_BODY =
            BodyRules.Declared.named("RequestBody", TEXT_TYPES + " " + UrlEncoded.MEDIA_TYPE);
    private static final BodyRules.Declared RESPONSE_BODY = BodyRules.Declared.named("ResponseBody", TEXT_TYPES);

    static final ComponentType TYPE = ComponentType.filter(
                    "RewriteFilter",
                    "Rewrites paths, headers and bodies with regular expressions.",
                    ComponentType.join(
                            List.of(URI_RULES, REQUEST_HEADERS, RESPONSE_HEADERS),
                            ComponentType.join(REQUEST_BODY.all(), RESPONSE_BODY.all())),
                    RewriteFilter::new)
            .reviewedBy(RewriteFilter::review);

    private final Conditional<UriRule> uriRules;
    private final Conditional<HeaderRule> requestHeaders;
    private final Conditional<HeaderRule> responseHeaders;
    private final BodyRules requestBody;
    private final BodyRules responseBody;
    private final boolean readsParametersLate;
    private final Conditional<List<RequestFlags.Step>> flags;

    private RewriteFilter(Setup setup) {
        uriRules = setup.get(URI_RULES);
        flags = setup.get(RequestFlags.PARAMETER);
        requestHeaders = setup.get(REQUEST_HEADERS);
        responseHeaders = setup.get(RESPONSE_HEADERS);
        requestBody = new BodyRules(REQUEST_BODY, setup.settings());
        responseBody = new BodyRules(RESPONSE_BODY, setup.settings());
        Conditional<Substitution> bodyRules = setup.get(RESPONSE_BODY.rules());
        readsParametersLate = responseHeaders.reads(Source.PARAM)
                || bodyRules.reads(Source.PARAM)
                || Stream.concat(
                                responseHeaders.possibleValues().stream().map(HeaderRule::substitution),
                                bodyRules.possibleValues().stream())
                        .flatMap(Substitution::facts)
                        .anyMatch(fact -> fact.source() == Source.PARAM);
    }

    private static Parameter<Conditional<HeaderRule>> headerRules(String name) {
        return Parameter.of(
                        name, HeaderRule.TYPE, "Replaces every match in a header's values. An empty result removes it.")
                .conditionalLines();
    }

    private static void review(Review review) {
        for (UriRule rule : review.settings().get(URI_RULES).possibleValues()) {
            if (rule.action() instanceof UriRule.Divert divert) {
                review.requireServlet(URI_RULES, divert.servlet());
            }
        }
        REQUEST_BODY.review(review);
        RESPONSE_BODY.review(review);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        if (redirectsAfterRewriting(exchange)) {
            return;
        }
        requestHeaders.all(exchange).forEach(rule -> rule.apply(exchange.headers(), exchange));
        requestBody.applyToRequest(exchange);
        if (readsParametersLate) {
            exchange.parameters().inBody();
        }
        exchange.reply()
                .around(
                        reply -> responseHeaders
                                .all(exchange)
                                .forEach(rule -> rule.applyToResponse(reply.headers(), exchange)),
                        () -> responseBody.applyToResponse(
                                exchange,
                                RequestFlags.isOff(flags, exchange, RequestFlag.PRUNE_ACCEPT_ENCODING)
                                        ? next
                                        : () -> RequestFlags.withReadableEncodings(exchange, next)));
    }

    private boolean redirectsAfterRewriting(Exchange exchange) {
        for (UriRule rule : uriRules.all(exchange)) {
            Optional<String> changed = rule.apply(exchange.target(), exchange);
            if (changed.isEmpty()) {
                continue;
            }
            if (rule.action() instanceof UriRule.Redirect redirect) {
                exchange.redirect(redirect.status(), changed.get());
                return true;
            }
            String[] parts = changed.get().split("\\?", 2);
            exchange.setTarget(RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null));
            if (rule.action() instanceof UriRule.Divert divert) {
                RemainingChain.of(exchange).divertTo(divert.servlet());
            }
            return false;
        }
        return false;
    }
}

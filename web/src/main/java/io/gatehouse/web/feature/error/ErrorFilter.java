package io.gatehouse.web.feature.error;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.exchange.RequestLog;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.core.exchange.Unwinding;
import io.gatehouse.web.core.page.Challenge;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.core.page.MediaTypes;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.core.page.PlaceHolders;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Replaces responses of chosen statuses, the back end's and the gateway's own, with the operator's pages. */
final class ErrorFilter implements GatewayFilter {
    private static final Pattern ABOUT_THE_BODY =
            Pattern.compile("(?i)content-(length|type|encoding|range|language|disposition|md5)|etag|last-modified");
    /** Without these a client could not act on the status. */
    private static final Pattern PART_OF_THE_STATUS = Pattern.compile("(?i)www-authenticate|retry-after|allow");

    private enum Value {
        TRANSFER_ID,
        TIMESTAMP
    }

    private static final Parameter<Conditional<ErrorRule>> RULES = Parameter.of(
                    "StatusCode",
                    ValueType.of(
                            "code:file, redirect or a servlet:uri[:keep-header][:keep-status-code or reset-status-code]",
                            ErrorRule::parse),
                    "What answers in place of each status.")
            .conditionalLines()
            .required();
    private static final Parameter<List<Map.Entry<String, Value>>> PLACE_HOLDERS = Parameter.of(
                    "PlaceHolders",
                    ValueType.of("word:TRANSFER_ID or word:TIMESTAMP", ErrorFilter::placeHolder)
                            .list("\\s+"),
                    "Words in the page that are replaced by the request id or the time.")
            .byDefault("TRANSFER_ID:TRANSFER_ID TIMESTAMP:TIMESTAMP");

    static final ComponentType TYPE = ComponentType.filter(
                    "ErrorFilter",
                    "Replaces error responses with your own pages.",
                    List.of(RULES, PLACE_HOLDERS),
                    ErrorFilter::new)
            .reviewedBy(ErrorFilter::review);

    private final Conditional<ErrorRule> rules;
    private final List<Map.Entry<String, Value>> placeHolders;
    private final Map<String, SideCall.Target> servlets = new HashMap<>();
    private final Path root;
    private final MediaTypes mediaTypes;
    private final Clock clock;

    private ErrorFilter(Setup setup) {
        rules = setup.get(RULES);
        placeHolders = setup.get(PLACE_HOLDERS);
        root = setup.context().staticRoot();
        mediaTypes = new MediaTypes(setup.context().webApp().mimeTypes());
        clock = setup.services().clock();
        rules.possibleValues().forEach(rule -> servlets.put(rule.resource(), setup.callable(rule.resource())));
    }

    /** The word and the value may come in either order. */
    private static Map.Entry<String, Value> placeHolder(String pair) {
        String[] parts = ValueTypes.matching("pair of a word and a value", "[^:]+:[^:]+")
                .parse(pair)
                .split(":");
        int value = parts[1].matches("TRANSFER_ID|TIMESTAMP") || !parts[0].matches("TRANSFER_ID|TIMESTAMP") ? 1 : 0;
        return Map.entry(parts[1 - value], ValueTypes.choice(Value.class).parse(parts[value]));
    }

    private static void review(Review review) {
        Path root = review.context().staticRoot().normalize();
        for (ErrorRule rule : review.settings().get(RULES).possibleValues()) {
            if (rule.codes().contains(200)) {
                review.warning(RULES, "a rule for 200 has no effect.");
            }
            if (rule.resource().equals(ErrorRule.FILE)) {
                if (!rule.file(root)
                                .toAbsolutePath()
                                .startsWith(root.toAbsolutePath().normalize())
                        || !Files.isRegularFile(rule.file(root))) {
                    review.error(RULES, "'" + rule.uri() + "' is not a file under " + root + ".");
                }
            } else if (!rule.resource().equals(ErrorRule.REDIRECT)) {
                review.requireServlet(RULES, rule.resource());
            }
        }
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        if (rules.reads(Source.PARAM)) {
            exchange.parameters().inBody();
        }
        Reply reply = exchange.reply();
        Unwinding replace = new Unwinding();
        try {
            reply.around(
                    committing -> {
                        if (ruleFor(committing.status(), exchange).isPresent()) {
                            throw replace;
                        }
                    },
                    next);
        } catch (Unwinding e) {
            if (!e.equals(replace)) {
                throw e;
            }
            answer(
                    exchange,
                    ruleFor(reply.status(), exchange).orElseThrow(),
                    reply.status(),
                    reply.headers().copy());
        } catch (Refusal refusal) {
            ErrorRule rule = ruleFor(refusal.status(), exchange)
                    .filter(any -> reply.reset())
                    .orElseThrow(() -> refusal);
            ErrorPages.log(exchange.id(), exchange.target().path(), refusal);
            exchange.get(RequestLog.class).ifPresent(log -> log.refused(refusal));
            Headers headers = new Headers();
            refusal.headers().forEach(headers::add);
            answer(exchange, rule, refusal.status(), headers);
        }
    }

    private Optional<ErrorRule> ruleFor(int status, Exchange exchange) {
        return status == 200
                ? Optional.empty()
                : rules.all(exchange).stream()
                        .filter(rule -> rule.codes().contains(status))
                        .findFirst();
    }

    private void answer(Exchange exchange, ErrorRule rule, int status, Headers original)
            throws IOException, ServletException {
        HttpServletResponse response = exchange.response();
        response.reset();
        for (Headers.Line line : original) {
            if (rule.keepsHeaders()
                    ? !ABOUT_THE_BODY.matcher(line.name()).matches()
                    : PART_OF_THE_STATUS.matcher(line.name()).matches()) {
                response.addHeader(line.name(), line.value());
            }
        }
        response.setHeader(ErrorPages.REQUEST_ID_HEADER, exchange.id());
        if (rule.resource().equals(ErrorRule.REDIRECT)) {
            exchange.redirect(302, rule.uri());
        } else if (rule.resource().equals(ErrorRule.FILE)) {
            Path file = rule.file(root);
            send(exchange, rule.keepsStatus() ? status : 200, mediaTypes.of(file), Files.readAllBytes(file));
        } else {
            SideCall.Answer page = new SideCall("GET", rule.uri(), SideCall.languageOf(exchange), null)
                    .run(exchange, requireNonNull(servlets.get(rule.resource())));
            String type = requireNonNullElse(page.headers().first("Content-Type"), "text/html");
            send(exchange, rule.keepsStatus() ? status : page.status(), type, page.body());
        }
    }

    private void send(Exchange exchange, int status, String type, byte[] page) throws IOException {
        Challenge.addIfDue(exchange.response(), status);
        Pages.send(exchange.response(), status, type, fill(page, exchange));
    }

    private byte[] fill(byte[] page, Exchange exchange) {
        Map<String, String> values = new LinkedHashMap<>();
        placeHolders.forEach(holder -> values.put(
                holder.getKey(),
                holder.getValue() == Value.TRANSFER_ID ? exchange.id() : HeaderText.date(clock.instant())));
        return new PlaceHolders(values).fill(page);
    }
}

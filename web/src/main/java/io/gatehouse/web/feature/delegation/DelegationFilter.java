package io.gatehouse.web.feature.delegation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.AddedCookies;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Passes values to the back end. Whatever the client sent under a target's name is removed, value or no value. */
final class DelegationFilter implements GatewayFilter {
    private static final Parameter<Conditional<DelegationRule>> HEADERS = rules("Delegate", "Request headers.");
    private static final Parameter<Conditional<DelegationRule>> QUERY = rules("DelegateQuery", "Query parameters.");
    private static final Parameter<Conditional<DelegationRule>> COOKIES = rules("DelegateCookie", "Cookies.");
    private static final Parameter<Conditional<DelegationRule>> FORM =
            rules("DelegatePost", "Fields of a POST's form body. A body of another type is refused.");
    private static final Parameter<List<Fact>> BASIC = Parameter.of(
                    "DelegateBasicAuth",
                    ValueType.of("SOURCE:name", line -> Fact.parse(line.replace("\\:", ":")))
                            .lines()
                            .map(lines -> {
                                if (lines.size() != 2) {
                                    throw new InvalidValueException("it needs two lines: the user, then the password");
                                }
                                return lines;
                            }),
                    "Two lines, user and password, for an Authorization: Basic header.")
            .secret();

    static final ComponentType TYPE = ComponentType.filter(
                    "DelegationFilter",
                    "Passes values about the user or the request to the back end.",
                    List.of(HEADERS, QUERY, COOKIES, FORM, BASIC),
                    DelegationFilter::new)
            .reviewedBy(review -> {
                Stream<Fact> facts = Stream.concat(
                        Stream.of(HEADERS, QUERY, COOKIES, FORM)
                                .flatMap(rules -> review.settings().get(rules).possibleValues().stream())
                                .map(DelegationRule::fact),
                        review.settings().find(BASIC).orElse(List.of()).stream());
                if (facts.anyMatch(fact -> fact.source() == Source.AUTH)) {
                    review.belongsAfter(Roles.LOGIN, "its AUTH values are always missing");
                }
            });

    private final Settings settings;

    private DelegationFilter(Setup setup) {
        settings = setup.settings();
        settings.get(HEADERS).possibleValues().forEach(rule -> setup.registry().assertHeader(rule.target()));
    }

    private static Parameter<Conditional<DelegationRule>> rules(String name, String help) {
        return Parameter.of(name, DelegationRule.TYPE, help).conditionalLines();
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        // All values are read before anything changes, so that one rule cannot feed or starve another.
        Map<String, String> headers = values(HEADERS, exchange);
        Map<String, String> query = values(QUERY, exchange);
        Map<String, String> cookies = values(COOKIES, exchange);
        Map<String, String> form = values(FORM, exchange);
        settings.find(BASIC).ifPresent(parts -> delegateBasic(parts, exchange));
        settings.get(HEADERS).all(exchange).forEach(rule -> exchange.headers().remove(rule.target()));
        headers.forEach((name, value) -> exchange.headers().set(name, HeaderText.fromText(value)));
        if (settings.isSet(QUERY) || settings.isSet(FORM)) {
            delegateParameters(query, form, exchange);
        }
        if (settings.isSet(COOKIES)) {
            delegateCookies(cookies, exchange);
        }

        next.proceed();
    }

    private Map<String, String> values(Parameter<Conditional<DelegationRule>> rules, Exchange exchange) {
        Map<String, String> values = new LinkedHashMap<>();
        settings.get(rules)
                .all(exchange)
                .forEach(rule -> rule.value(exchange).ifPresent(value -> values.put(rule.target(), value)));
        return values;
    }

    /** Also in the spellings that back ends fold into the target's name: other case, dots, spaces, array brackets. */
    private boolean isTarget(Parameter<Conditional<DelegationRule>> rules, String name) {
        String plain = name.strip().split("\0", -1)[0];
        int bracket = plain.indexOf('[');
        String folded = HeaderText.folded(
                (bracket >= 0 && plain.lastIndexOf(']') > bracket ? plain.substring(0, bracket) : plain)
                        .replace(' ', '_')
                        .replace('[', '_'));
        return settings.get(rules).possibleValues().stream()
                .anyMatch(rule -> HeaderText.folded(rule.target()).equals(folded));
    }

    /** Back ends merge the query and the body, so a target of either is kept out of both. */
    private void delegateParameters(Map<String, String> query, Map<String, String> form, Exchange exchange) {
        exchange.setTarget(exchange.target().withQuery(replace(exchange.target().query(), query)));
        if (settings.isSet(FORM) && exchange.method().equals("POST")) {
            delegateForm(form, exchange);
            return;
        }
        exchange.parameters().enable(RequestParameters.Format.MULTIPART);
        if (exchange.parameters().inBody().stream().anyMatch(field -> isParameterTarget(field.name()))) {
            throw forged();
        }
    }

    private boolean isParameterTarget(String name) {
        return isTarget(QUERY, name) || isTarget(FORM, name);
    }

    private static Refusal forged() {
        return new Refusal(400, "The request has a parameter that only the gateway may send.");
    }

    private @Nullable String replace(@Nullable String raw, Map<String, String> values) {
        String changed = UrlEncoded.without(raw, this::isParameterTarget);
        // Some back ends also split at semicolons.
        if (changed != null
                && UrlEncoded.parse(changed.replace(';', '&')).stream()
                        .anyMatch(field -> isParameterTarget(field.name()))) {
            throw forged();
        }
        for (Map.Entry<String, String> value : values.entrySet()) {
            changed = UrlEncoded.with(changed, UrlEncoded.pair(value.getKey(), value.getValue()));
        }
        return changed;
    }

    private void delegateCookies(Map<String, String> values, Exchange exchange) {
        Headers headers = exchange.headers();
        List<Cookies.Pair> pairs = new ArrayList<>(Cookies.read(headers));
        pairs.removeIf(pair -> isTarget(COOKIES, pair.name()));
        values.forEach((name, value) -> pairs.add(
                Cookies.Pair.of(name, value.matches("[!#-+\\--:<-\\[\\]-~]*") ? value : PercentCoding.encode(value))));
        Cookies.write(headers, pairs);
        AddedCookies.note(exchange, pairs.subList(pairs.size() - values.size(), pairs.size()));
    }

    private void delegateForm(Map<String, String> values, Exchange exchange) {
        Headers headers = exchange.headers();
        if (exchange.body().isEmpty()) {
            headers.set("Content-Type", UrlEncoded.MEDIA_TYPE);
        }
        if (!HeaderText.mediaType(headers.first("Content-Type")).equals(UrlEncoded.MEDIA_TYPE)
                || headers.has("Content-Encoding")) {
            throw new Refusal(415, "Only a plain form can be posted here.");
        }
        String form = replace(new String(exchange.body().bytes(RequestBody.MAX_BUFFERED), ISO_8859_1), values);
        exchange.body().replace(requireNonNullElse(form, "").getBytes(ISO_8859_1));
    }

    private static void delegateBasic(List<Fact> parts, Exchange exchange) {
        String user = parts.get(0).in(exchange);
        String password = parts.get(1).in(exchange);
        exchange.headers().remove("Authorization");
        if (user != null && user.contains(":")) {
            throw new Refusal(403, "A user name with a colon cannot be passed on in Basic authentication.");
        }
        if (user != null && password != null) {
            exchange.headers()
                    .add(
                            "Authorization",
                            "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
        }
    }
}

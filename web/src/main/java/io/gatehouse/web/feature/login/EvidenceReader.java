package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Origin;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.steps.BasicStep;
import io.gatehouse.realm.steps.SoapStep;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gathers what a request offers to the steps of a flow. */
final class EvidenceReader {
    private record InputRule(String field, TextPattern pattern) {
        static InputRule parse(String line) {
            String[] parts = ValueTypes.matching("rule of the form field:pattern", "(?s)[^:]+:.+")
                    .parse(line)
                    .split(":", 2);
            return new InputRule(parts[0].strip(), TextPattern.parse(parts[1]));
        }
    }

    private record Propagated(String from, String as) {
        static Propagated parse(String pair) {
            String[] parts = pair.split(":", 2);
            return new Propagated(Fact.of("ENV", parts[0]).name(), parts[parts.length - 1]);
        }
    }

    private static final ValueType<List<Propagated>> PAIRS =
            ValueType.of("key[:name]", Propagated::parse).list("[\\s,]+");
    private static final Pattern SOAP_HEADER_START = Pattern.compile("<([\\w.-]{1,50}:|)Header[\\s>]");

    private static final Parameter<List<InputRule>> RULES = Parameter.of(
                    "UserInputValidationRules",
                    ValueType.of("field:pattern", InputRule::parse).lines(),
                    "A form field that does not match its pattern is removed.")
            .byDefault("");
    private static final Parameter<Boolean> QUERY_LOGIN = Parameter.of(
                    "AllowLoginWithQueryString",
                    BOOLEAN,
                    "Also takes the form's fields from the query, where logs and histories keep them.")
            .byDefault("true")
            .secure("false");
    private static final Parameter<Boolean> HEADER_ONLY = Parameter.of(
                    "OptimizeHttpAuth", BOOLEAN, "Ignores form fields in a request with an Authorization header.")
            .byDefault("false");
    private static final Parameter<Long> SOAP_SIZE = Parameter.of(
                    "BodyReadSize",
                    ValueTypes.bytes(1, RequestBody.MAX_BUFFERED),
                    "The most XML that a SOAP login may have.")
            .byDefault("5120");
    private static final Parameter<Boolean> ONLY_SOAP_HEADER = Parameter.of(
                    "OnlySoapHeader",
                    BOOLEAN,
                    "Gives the steps only the SOAP header, so only it counts against BodyReadSize.")
            .byDefault("false");
    private static final Parameter<List<Propagated>> FROM_ENV = Parameter.of(
                    "PropagateFromEnv", PAIRS, "ENV values for the steps and for token fields.")
            .byDefault(
                    "REMOTE_ADDR:connection.ClientIP SSL_PROTOCOL:connection.SSLProtocol SSL_CIPHER:connection.SSLCipher");
    private static final Parameter<List<Propagated>> FROM_REQUEST = Parameter.of(
                    "PropagateFromRequest",
                    ValueTypes.matching("key[:name]", "[^:]+(:.+)?")
                            .map(pair -> new Propagated(pair.split(":")[0], pair.substring(pair.indexOf(':') + 1)))
                            .list("[\\s,]+"),
                    "Request attributes, as key[:name], for the steps and for token fields.")
            .byDefault("");
    static final List<Parameter<?>> PARAMETERS =
            List.of(RULES, QUERY_LOGIN, HEADER_ONLY, SOAP_SIZE, ONLY_SOAP_HEADER, FROM_ENV, FROM_REQUEST);

    private final Settings settings;

    EvidenceReader(Settings settings) {
        this.settings = settings;
    }

    /** {@code submitted} says whether the request is a login form; the fields of any other are the application's. */
    Evidence read(
            Exchange exchange,
            Origin ofPages,
            LoginRequest request,
            boolean submitted,
            Optional<ClientCertificates.Shown> certificate) {
        Map<String, String> properties = new HashMap<>();
        for (Propagated pair : settings.get(FROM_ENV)) {
            properties.compute(pair.as, (name, old) -> exchange.value(Source.ENV, pair.from));
        }
        for (Propagated pair : settings.get(FROM_REQUEST)) {
            properties.compute(
                    pair.as, (name, old) -> Objects.toString(exchange.request().getAttribute(pair.from), null));
        }
        properties.put(PasskeyStep.ORIGIN, ofPages.url());
        certificate.ifPresent(shown -> properties.put("connection.ClientCert", shown.encoded()));
        return new Evidence(
                submitted ? inputs(exchange, request) : Map.of(),
                name -> Optional.ofNullable(exchange.value(Source.HEADER, name)),
                properties,
                exchange.origin().clientNetwork(),
                certificate.filter(ClientCertificates.Shown::verified).map(ClientCertificates.Shown::certificate),
                () -> soap(
                        exchange,
                        settings.get(ONLY_SOAP_HEADER),
                        settings.get(SOAP_SIZE).intValue()));
    }

    private Map<String, String> inputs(Exchange exchange, LoginRequest request) {
        if (settings.get(HEADER_ONLY) && exchange.headers().has("Authorization")) {
            return Map.of();
        }
        return valid(Stream.concat(
                request.form().stream(), settings.get(QUERY_LOGIN) ? request.query().stream() : Stream.empty()));
    }

    private Map<String, String> valid(Stream<Field> fields) {
        return fields.filter(field -> settings.get(RULES).stream()
                        .allMatch(rule -> !rule.field.equals(field.name()) || rule.pattern.test(field.value())))
                .collect(Collectors.toMap(Field::name, Field::value, (first, second) -> first));
    }

    /** For token fields with {@code src="request"}. The client cannot fill in a name that the gateway propagates. */
    Function<String, Optional<String>> requestValues(Evidence evidence, LoginRequest request) {
        Map<String, String> query = valid(request.query().stream());
        return name -> name.startsWith("connection.")
                        || Stream.of(FROM_ENV, FROM_REQUEST)
                                .flatMap(pairs -> settings.get(pairs).stream())
                                .anyMatch(pair -> pair.as.equals(name))
                ? Optional.ofNullable(evidence.properties().get(name))
                : Optional.ofNullable(evidence.inputs().getOrDefault(name, query.get(name)));
    }

    /** A program that switches to another user but keeps its cookie must not stay the first. */
    boolean namesAnotherUser(Exchange exchange, Login login) {
        String basic = login.text(Login.BASIC_USER);
        String soap = login.text(Login.SOAP_USER);
        return (!basic.isEmpty()
                        && exchange.headers().all("Authorization").stream()
                                .flatMap(header -> BasicStep.Credentials.of(header).stream())
                                .anyMatch(given -> !given.user().equals(basic)))
                || (!soap.isEmpty()
                        && soap(exchange, true, RequestBody.MAX_BUFFERED)
                                .flatMap(SoapStep::claimedUser)
                                .filter(name -> !name.equals(soap))
                                .isPresent());
    }

    private static Optional<String> soap(Exchange exchange, boolean headerOnly, int limit) {
        if (exchange.body().isEmpty()
                || !HeaderText.mediaType(exchange.headers().first("Content-Type"))
                        .matches("text/xml|application/soap\\+xml")) {
            return Optional.empty();
        }

        String xml = PercentCoding.text(exchange.body().bytes(headerOnly ? RequestBody.MAX_BUFFERED : limit))
                .replaceFirst("\\A\uFEFF", "");
        if (!headerOnly) {
            return Optional.of(xml);
        }
        Matcher start = SOAP_HEADER_START.matcher(xml);
        String endTag = start.find() ? "</" + start.group(1) + "Header>" : "";
        int end = endTag.isEmpty() ? -1 : xml.indexOf(endTag, start.start());
        if (end >= 0 && end - start.start() > limit) {
            throw new Refusal(413, "The SOAP header is larger than " + limit + " bytes.");
        }
        return end < 0 ? Optional.empty() : Optional.of(xml.substring(start.start(), end + endTag.length()));
    }
}

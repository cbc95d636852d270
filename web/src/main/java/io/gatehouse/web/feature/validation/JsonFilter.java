package io.gatehouse.web.feature.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.json.Json;
import jakarta.json.JsonException;
import jakarta.json.stream.JsonParser;
import jakarta.json.stream.JsonParserFactory;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;

/** Refuses JSON bodies that are malformed or too large in their parts. The back end still gets the body byte for byte. */
final class JsonFilter implements GatewayFilter {
    private static final Logger LOG = Logger.getLogger(JsonFilter.class.getName());
    private static final JsonParserFactory PARSERS = Json.createParserFactory(Map.of());

    private static final Set<JsonParser.Event> NO_VALUES =
            Set.of(JsonParser.Event.END_OBJECT, JsonParser.Event.END_ARRAY, JsonParser.Event.KEY_NAME);

    private static final Parameter<Integer> STATUS = Parameter.of(
                    "StatusCode", ValueTypes.ERROR_STATUS, "The status of a refusal.")
            .byDefault("403");
    private static final Parameter<Integer> ELEMENTS = Parameter.of(
            "MaxElementNumber",
            ValueTypes.integer(1, Integer.MAX_VALUE),
            "The most values inside the outermost one, at any depth.");
    private static final Parameter<Integer> SIZE = Parameter.of(
            "MaxElementSize", ValueTypes.integer(1, Integer.MAX_VALUE), "The most characters of one value.");
    private static final Parameter<Integer> DEPTH = Parameter.of(
                    "MaxNestingDepth", ValueTypes.integer(1, 500), "The most objects and arrays around a value.")
            .byDefault("500");

    static final ComponentType TYPE = ComponentType.filter(
                    "JsonFilter",
                    "Checks bodies of up to 4 MB that are of a JSON type, or start like JSON.",
                    List.of(Validator.MODE, STATUS, ELEMENTS, SIZE, DEPTH),
                    setup -> new JsonFilter(setup.settings()))
            .playing(Roles.GUARD);

    private final Settings settings;

    private JsonFilter(Settings settings) {
        this.settings = settings;
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Validator.Mode mode = settings.get(Validator.MODE).value(exchange);
        if (mode != Validator.Mode.OFF && !exchange.body().isEmpty() && isJson(exchange)) {
            Optional<String> fault = faultOf(exchange);
            if (fault.isPresent() && mode == Validator.Mode.ON) {
                throw new Refusal(settings.get(STATUS), "The JSON body " + fault.get() + ".");
            }
            fault.ifPresent(why -> LOG.info("Request " + exchange.id() + ", not enforced: the JSON body " + why + "."));
        }
        next.proceed();
    }

    /** Many back ends read JSON whatever type the client gives it. */
    private static boolean isJson(Exchange exchange) {
        return HeaderText.mediaType(exchange.headers().first("Content-Type")).endsWith("json")
                || new String(exchange.body().peek(256), UTF_8).matches("(?s)\\uFEFF?(\\s*[{\\[].*|\\s{250,})");
    }

    private Optional<String> faultOf(Exchange exchange) {
        if (exchange.headers().has("Content-Encoding") || !exchange.body().fitsIn(RequestBody.MAX_BUFFERED)) {
            return Optional.of("is compressed, or larger than 4 MB");
        }
        String text = new String(exchange.body().bytes(RequestBody.MAX_BUFFERED), UTF_8).replaceFirst("\\A\\uFEFF", "");
        int mostElements = settings.find(ELEMENTS).orElse(Integer.MAX_VALUE);
        int longest = settings.find(SIZE).orElse(Integer.MAX_VALUE);
        int depth = 0;
        int elements = -1;
        try (JsonParser parser = PARSERS.createParser(new StringReader(text))) {
            do {
                JsonParser.Event event = parser.next();
                switch (event) {
                    case START_OBJECT, START_ARRAY -> depth++;
                    case END_OBJECT, END_ARRAY -> depth--;
                    case VALUE_STRING, VALUE_NUMBER -> {
                        if (parser.getString().codePoints().count() > longest) {
                            return Optional.of("has a value of more than " + longest + " characters");
                        }
                    }
                    default -> {}
                }
                elements += NO_VALUES.contains(event) ? 0 : 1;
                if (depth > settings.get(DEPTH) || elements > mostElements) {
                    return Optional.of(
                            elements > mostElements
                                    ? "has more than " + mostElements + " elements"
                                    : "is nested more than " + settings.get(DEPTH) + " deep");
                }
            } while (depth > 0);
            return Optional.of("is malformed").filter(any -> parser.hasNext());
        } catch (JsonException | NoSuchElementException e) {
            return Optional.of("is malformed");
        }
    }
}

package io.gatehouse.web.core.component;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.parameters.RequestParameters.Format;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.page.MediaTypes;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The RequestFlags parameter of every component, and the work that it asks for. */
public final class RequestFlags {
    /** One word of the parameter. */
    public record Step(boolean on, Set<RequestFlag> flags) {}

    public static final Parameter<Conditional<List<Step>>> PARAMETER = Parameter.of(
                    "RequestFlags",
                    ValueType.of("ALL, NONE, +FLAG or -FLAG", RequestFlags::step)
                            .list("(?=[+-])|[\\s,]+"),
                    "What is parsed or prepared before the component runs.")
            .conditionalLines();

    private static final Pattern KNOWN_CODING = Pattern.compile("(gzip|x-gzip|deflate|identity)\\s*(;.*)?");
    private static final Pattern REFUSED = Pattern.compile(".*;\\s*q\\s*=\\s*0(\\.0*)?");

    private RequestFlags() {}

    private static Step step(String word) {
        String name = word.replaceFirst("^[+-]", "").toUpperCase(Locale.ROOT);
        if (name.equals("ALL") || name.equals("NONE")) {
            return new Step(
                    name.equals("ALL") != word.startsWith("-"),
                    EnumSet.complementOf(EnumSet.of(RequestFlag.RESET_PARAMS)));
        }
        return new Step(
                !word.startsWith("-"),
                Set.of(ValueTypes.choice(RequestFlag.class).parse(name)));
    }

    /** The flags that hold for this request. */
    public static Set<RequestFlag> resolve(Conditional<List<Step>> setting, Facts facts) {
        Set<RequestFlag> flags = EnumSet.noneOf(RequestFlag.class);
        setting.all(facts).stream().flatMap(List::stream).forEach(step -> {
            if (step.on) {
                flags.addAll(step.flags);
            } else {
                flags.removeAll(step.flags);
            }
        });
        return flags;
    }

    public static void prepare(Set<RequestFlag> flags, Exchange exchange, MediaTypes mediaTypes) {
        if (flags.contains(RequestFlag.RESET_PARAMS)) {
            exchange.parameters().reset();
        }
        boolean parse = flags.contains(RequestFlag.NEEDS_PARAMS);
        for (Format format : Format.values()) {
            if (flags.contains(flagOf(format))) {
                exchange.parameters().enable(format);
                parse = true;
            }
        }
        if (parse) {
            exchange.parameters().inBody();
        }
        if (flags.contains(RequestFlag.NEEDS_BUFFERED_BODY)) {
            exchange.setAttribute(
                    "bcx.servlet.request.Body",
                    PercentCoding.text(exchange.body().bytes(RequestBody.MAX_BUFFERED)));
        }
        if (flags.contains(RequestFlag.PRUNE_ACCEPT_ENCODING)) {
            pruneAcceptEncoding(exchange.headers());
        }
        if (flags.contains(RequestFlag.GUESS_CONTENTTYPE)) {
            guessContentType(exchange, mediaTypes);
        }
    }

    private static RequestFlag flagOf(Format format) {
        return switch (format) {
            case MULTIPART -> RequestFlag.NEEDS_FORM_MULTIPARTS;
            case JSON -> RequestFlag.NEEDS_JSON_PARSING;
            case GWT -> RequestFlag.NEEDS_GWT_PARSING;
        };
    }

    /** Gives a successful response without Content-Type the one that the path's extension suggests. */
    public static void guessContentType(Exchange exchange, MediaTypes mediaTypes) {
        exchange.reply().always(reply -> {
            if (reply.status() == 200 && !reply.headers().has("Content-Type")) {
                mediaTypes
                        .find(exchange.target().path())
                        .ifPresent(type -> reply.headers().add("Content-Type", type));
            }
        });
    }

    /** Whether the operator has written the flag with a minus, last. */
    public static boolean isOff(Conditional<List<Step>> setting, Facts facts, RequestFlag flag) {
        return setting.all(facts).stream()
                .flatMap(List::stream)
                .filter(step -> step.flags.contains(flag))
                .reduce((earlier, later) -> later)
                .filter(step -> !step.on)
                .isPresent();
    }

    /** Prunes Accept-Encoding for the rest of the chain. A filter further out may still compress with what the client accepts. */
    public static void withReadableEncodings(Exchange exchange, Next rest) throws IOException, ServletException {
        Headers request = exchange.headers();
        List<String> accepted = request.all("Accept-Encoding");
        if (!accepted.isEmpty()) {
            pruneAcceptEncoding(request);
        }
        exchange.reply()
                .around(
                        reply -> {
                            request.remove("Accept-Encoding");
                            accepted.forEach(value -> request.add("Accept-Encoding", value));
                        },
                        rest);
    }

    /** Leaves the codings that both the client and the gateway can read. */
    public static void pruneAcceptEncoding(Headers headers) {
        List<String> offered = headers.tokens("Accept-Encoding");
        List<String> kept = new ArrayList<>(offered.stream()
                .filter(coding -> KNOWN_CODING.matcher(coding).matches())
                .toList());
        offered.stream()
                .filter(coding -> coding.startsWith("*"))
                .findFirst()
                .ifPresent(any -> Stream.of("gzip", "deflate", "identity")
                        .filter(name -> offered.stream().noneMatch(coding -> coding.startsWith(name)))
                        .forEach(name -> kept.add(name + any.substring(1))));
        if (kept.stream().anyMatch(coding -> coding.startsWith("identity"))
                && kept.stream().allMatch(REFUSED.asMatchPredicate())) {
            throw new Refusal(406, "The client accepts no encoding that the gateway can read.");
        }
        headers.set("Accept-Encoding", kept.isEmpty() ? "identity" : String.join(", ", kept));
    }
}

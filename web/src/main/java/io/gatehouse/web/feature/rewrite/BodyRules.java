package io.gatehouse.web.feature.rewrite;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.MediaRanges;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;

/** The rules for the bodies of one direction. */
final class BodyRules {
    enum Mode {
        /** Line by line, as the body streams. */
        REPLACEMENT,
        DOCUMENT
    }

    /** The three parameters of one direction. */
    record Declared(Parameter<Conditional<Substitution>> rules, Parameter<Mode> mode, Parameter<MediaRanges> types) {
        static Declared named(String name, String usualTypes) {
            return new Declared(
                    Parameter.of(
                                    name,
                                    ValueType.of(
                                            "regex:replacement[:PT]",
                                            line -> Substitution.parse(Substitution.fields(line))),
                                    "Replaces every match in the body, rule after rule.")
                            .conditionalLines(),
                    Parameter.of(
                                    name + ".Mode",
                                    ValueTypes.choice(Mode.class),
                                    "With replacement the rules see one line at a time, with document the whole body.")
                            .byDefault("replacement"),
                    Parameter.of(name + ".ContentTypes", MediaRanges.TYPE, "The types that are rewritten.")
                            .byDefault(usualTypes));
        }

        List<Parameter<?>> all() {
            return List.of(rules, mode, types);
        }

        void review(Review review) {
            if (review.settings().get(rules).isEmpty()) {
                review.withoutEffect("without " + rules.name(), mode, types);
            }
        }
    }

    private final Conditional<Substitution> rules;
    private final boolean byLine;
    private final MediaRanges types;
    private final boolean personal;

    BodyRules(Declared declared, Settings settings) {
        rules = settings.get(declared.rules);
        byLine = settings.get(declared.mode) == Mode.REPLACEMENT;
        types = settings.get(declared.types);
        personal = Stream.of(Source.values()).anyMatch(rules::reads)
                || rules.possibleValues().stream().anyMatch(Substitution::isPersonal);
    }

    void applyToRequest(Exchange exchange) throws IOException {
        Headers headers = exchange.headers();
        List<Substitution> applying = rules.all(exchange);
        if (applying.isEmpty() || exchange.body().isEmpty() || !types.cover(headers)) {
            return;
        }
        if (headers.has("Content-Encoding")) {
            throw new Refusal(415, "A compressed body cannot be sent here.");
        }
        ByteArrayOutputStream edited = new ByteArrayOutputStream();
        try (OutputStream stage = stage(applying, exchange, headers, edited)) {
            stage.write(exchange.body().bytes(RequestBody.MAX_BUFFERED));
        }
        exchange.body().replace(edited.toByteArray());
        exchange.bodyChanged();
    }

    void applyToResponse(Exchange exchange, Next next) throws IOException, ServletException {
        if (rules.isEmpty()) {
            next.proceed();
            return;
        }
        BodyRewriting.around(
                exchange,
                new Rewriter() {
                    @Override
                    public boolean wants(Headers response) {
                        return types.cover(response) && !rules.all(exchange).isEmpty();
                    }

                    @Override
                    public OutputStream open(Headers response, OutputStream out) {
                        return stage(rules.all(exchange), exchange, response, out);
                    }

                    @Override
                    public boolean isPersonal() {
                        return personal;
                    }
                },
                next);
    }

    private OutputStream stage(List<Substitution> applying, Exchange exchange, Headers message, OutputStream out) {
        return new EditingStage(new BodyEditor(applying, exchange, message.first("Content-Type"))::edit, byLine, out);
    }
}

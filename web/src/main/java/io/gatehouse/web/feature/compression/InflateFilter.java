package io.gatehouse.web.feature.compression;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.MediaRanges;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Decompresses responses and requests, for filters, clients and back ends that cannot read them otherwise. */
final class InflateFilter implements GatewayFilter, Rewriter {
    private static final Parameter<Boolean> RESPONSES =
            Parameter.of("InflateResponse", BOOLEAN, "Decompresses responses.").byDefault("true");
    private static final Parameter<MediaRanges> TYPES = Parameter.of(
                    "InflateResponse.ContentTypes",
                    MediaRanges.TYPE,
                    "The types of the responses that are decompressed.")
            .byDefault("*");
    private static final Parameter<Boolean> REQUESTS =
            Parameter.of("InflateRequest", BOOLEAN, "Decompresses requests.").byDefault("false");
    private static final Parameter<Long> MAX_SIZE = Parameter.of(
                    "InflateRequest.MaxSize",
                    ValueTypes.bytes(1, 1 << 30),
                    "The largest request body after decompression.")
            .byDefault("16777216");
    private static final Parameter<Integer> BUFFER = Parameter.of(
                    "BuffSize",
                    ValueTypes.integer(1024, 1 << 24),
                    "The buffer in bytes. A response that fits into it is sent with its length.")
            .byDefault("8196");

    static final ComponentType TYPE = ComponentType.filter(
                    "InflateFilter",
                    "Decompresses responses and requests.",
                    List.of(RESPONSES, TYPES, REQUESTS, MAX_SIZE, BUFFER),
                    InflateFilter::new)
            .reviewedBy(review -> {
                if (!review.settings().get(RESPONSES)) {
                    review.withoutEffect("without InflateResponse", TYPES);
                }
                if (!review.settings().get(REQUESTS)) {
                    review.withoutEffect("without InflateRequest", MAX_SIZE);
                }
            });

    private final Settings settings;

    private InflateFilter(Setup setup) {
        settings = setup.settings();
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        if (settings.get(REQUESTS) && !exchange.body().isEmpty()) {
            inflateRequest(exchange);
        }
        if (settings.get(RESPONSES)) {
            BodyRewriting.around(exchange, this, next);
        } else {
            next.proceed();
        }
    }

    /** Whole, so that the back end is told the length and never sees the start of a body that is then refused. */
    private void inflateRequest(Exchange exchange) throws IOException {
        List<String> codings = codingsOf(exchange.headers());
        if (codings.isEmpty()) {
            return;
        }
        if (codings.size() > 1 || !InflatedInput.canRead(codings.get(0))) {
            throw new Refusal(415, "The request's body must be compressed once, with gzip, deflate or br.")
                    .withHeader("Accept-Encoding", "gzip, deflate, br");
        }
        List<InputStream> opened = new ArrayList<>(1);
        exchange.body()
                .transform(
                        body -> {
                            opened.add(new InflatedInput(body, codings.get(0), settings.get(BUFFER)));
                            return opened.get(0);
                        },
                        -1);
        try (InputStream ignored = opened.get(0)) {
            exchange.body().buffer(settings.get(MAX_SIZE).intValue());
        }
        List.of("Content-Encoding", "Transfer-Encoding", "Content-MD5", "Content-Digest", "Repr-Digest", "Digest")
                .forEach(exchange.headers()::remove);
        exchange.bodyChanged();
    }

    private static List<String> codingsOf(Headers message) {
        return message.tokens("Content-Encoding").stream()
                .filter(coding -> !coding.equals("identity"))
                .toList();
    }

    @Override
    public boolean wants(Headers response) {
        return !codingsOf(response).isEmpty() && settings.get(TYPES).cover(response);
    }

    @Override
    public OutputStream open(Headers response, OutputStream out) {
        return new ContentLengthBuffer(response, settings.get(BUFFER), out);
    }
}

package io.gatehouse.web.feature.compression;

import static io.gatehouse.config.declaration.ValueTypes.integer;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.Headers;
import io.gatehouse.web.core.body.MediaRanges;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.Reply;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** Compresses responses as they stream, for all clients or only for slow ones. */
final class DeflateFilter implements GatewayFilter {
    private static final Logger LOG = Logger.getLogger(DeflateFilter.class.getName());
    private static final Pattern ABOUT_THE_PLAIN_BYTES =
            Pattern.compile("(?i)content-(length|md5|digest)|(repr-)?digest|accept-ranges");

    private static final Parameter<Boolean> ALWAYS = Parameter.of(
                    "AlwaysCompress", ValueTypes.BOOLEAN, "Compresses for every client, and measures no bandwidth.")
            .byDefault("false");
    private static final Parameter<Integer> THRESHOLD = Parameter.of(
                    "BandwidthThreshold",
                    integer(0, Integer.MAX_VALUE),
                    "In kbit/s. Slower clients get compressed responses.")
            .byDefault("100");
    private static final Parameter<Integer> DATA_AMOUNT = Parameter.of(
                    "DataAmount", integer(1, 10_000_000), "How many bytes the measurement sends.")
            .byDefault("50000");
    private static final Parameter<Duration> COOKIE_LIFETIME = Parameter.of(
                    "CookieLifetime",
                    ValueTypes.seconds(0, Integer.MAX_VALUE),
                    "For how long a measurement counts. With 0, until the browser closes.")
            .byDefault("0");
    private static final Parameter<List<TextPattern>> NO_INTERCEPTION = Parameter.of(
                    "NoInterceptionPattern", ValueTypes.PATTERN.list("\\s+"), "Paths on which nothing is measured.")
            .byDefault("");
    private static final Parameter<MediaRanges> TYPES = Parameter.of(
                    "CompressContentType", MediaRanges.TYPE, "The types that are compressed.")
            .byDefault("text/html text/xml text/plain");
    private static final Parameter<Integer> LEVEL = Parameter.of(
                    "CompressionLevel", integer(-1, 9), "For gzip and deflate: 0 is none, 9 the most, -1 the usual.")
            .byDefault("-1");
    private static final Parameter<Integer> QUALITY = Parameter.of(
                    "Brotli.Quality", integer(0, 11), "For Brotli. 10 and 11 are very slow.")
            .byDefault("5");
    private static final Parameter<Integer> BUFFER = Parameter.of(
                    "CompressionBufferSize",
                    integer(1024, 1 << 24),
                    "The compressor's buffer in bytes. A result that fits into it is sent with its length.")
            .byDefault("4096");

    static final ComponentType TYPE = ComponentType.filter(
                    "DeflateFilter",
                    "Compresses responses with Brotli, gzip or deflate.",
                    List.of(
                            ALWAYS,
                            THRESHOLD,
                            DATA_AMOUNT,
                            COOKIE_LIFETIME,
                            NO_INTERCEPTION,
                            TYPES,
                            LEVEL,
                            QUALITY,
                            BUFFER,
                            Parameter.noEffect("CompressionMemLevel", "Java's zlib always uses memory level 8."),
                            Parameter.noEffect(
                                    "CompressionWindowSize", "Java's zlib always uses the largest window, 32 KB.")),
                    DeflateFilter::new)
            .reviewedBy(review -> {
                if (review.settings().get(ALWAYS)) {
                    review.withoutEffect(
                            "with AlwaysCompress", THRESHOLD, DATA_AMOUNT, COOKIE_LIFETIME, NO_INTERCEPTION);
                }
            });

    private final List<Coding> available = Compressor.available();
    private final Compressor.Effort effort;
    private final MediaRanges types;
    private final Optional<BandwidthProbe> probe;

    private DeflateFilter(Setup setup) {
        effort = new Compressor.Effort(setup.get(LEVEL), setup.get(QUALITY), setup.get(BUFFER));
        types = setup.get(TYPES);
        probe = setup.get(ALWAYS)
                ? Optional.empty()
                : Optional.of(new BandwidthProbe(
                        setup.get(THRESHOLD),
                        setup.get(DATA_AMOUNT),
                        setup.get(COOKIE_LIFETIME),
                        setup.get(NO_INTERCEPTION)));
        setup.registry().reserveCookie(BandwidthProbe.COOKIE);
        if (!available.contains(Coding.BROTLI)) {
            LOG.warning("Brotli's native library does not load here, so '" + setup.name()
                    + "' uses only gzip and deflate.");
        }
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Headers request = exchange.headers();
        Optional<Coding> accepted = Coding.choose(request.tokens("Accept-Encoding"), available);
        if (probe.isPresent()
                && !BandwidthProbe.unmark(exchange)
                && accepted.isPresent()
                && probe.get().isDue(exchange)) {
            probe.get().send(exchange);
            return;
        }
        // A user's own response wrapper further out may write the body only after this filter has returned.
        Optional<Coding> coding = accepted.filter(any -> !exchange.isResponseWrapped()
                && probe.filter(own -> own.knowsToBeFast(exchange)).isEmpty());
        String offered = requireNonNullElse(request.joined("If-None-Match"), "");
        boolean head = exchange.method().equals("HEAD");
        CodedTags.unmark(request, coding);
        try (Compressor compressor =
                coding.map(chosen -> new Compressor(chosen, effort)).orElse(null)) {
            exchange.reply()
                    .around(
                            reply -> {
                                if (reply.status() == 304) {
                                    confirm(reply.headers(), coding, offered);
                                } else if (isCompressible(reply.headers())) {
                                    vary(reply.headers());
                                    if (compressor != null && !head && hasWholeBody(reply)) {
                                        compress(reply, coding.orElseThrow(), compressor);
                                    }
                                }
                            },
                            next);
        }
    }

    private boolean isCompressible(Headers response) {
        return types.cover(response)
                && !response.has("Content-Encoding")
                && !response.tokens("Cache-Control").contains("no-transform");
    }

    private static boolean hasWholeBody(Reply reply) {
        return reply.status() >= 200
                && !List.of(204, 205, 206).contains(reply.status())
                && !reply.headers().has("Content-Range")
                && !"0".equals(reply.headers().first("Content-Length"));
    }

    /** A 304 seldom tells the type, so it is taken to be one that varies. */
    private void confirm(Headers response, Optional<Coding> coding, String offered) {
        if (!response.has("Content-Type") || isCompressible(response)) {
            vary(response);
        }
        coding.ifPresent(chosen -> {
            response.remove("Content-Length");
            response.rewrite("ETag", tag -> Optional.of(CodedTags.confirmed(tag, chosen, offered)));
        });
    }

    private static void vary(Headers response) {
        List<String> names = response.tokens("Vary");
        if (!names.contains("accept-encoding") && !names.contains("*")) {
            response.set("Vary", names.isEmpty() ? "Accept-Encoding" : response.joined("Vary") + ", Accept-Encoding");
        }
    }

    private void compress(Reply reply, Coding coding, Compressor compressor) {
        Headers response = reply.headers();
        response.removeIf(line -> ABOUT_THE_PLAIN_BYTES.matcher(line.name()).matches());
        response.add("Content-Encoding", coding.token());
        response.rewrite("ETag", tag -> CodedTags.marked(tag, coding));
        reply.pipe(out -> compressor.open(new ContentLengthBuffer(response, effort.bufferSize(), out)));
    }
}

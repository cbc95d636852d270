package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.RemainingChain;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A shared HTTP cache. It chooses the requests that are cached, and leaves each of them to a {@link CacheRequest}. */
final class CacheFilter implements GatewayFilter {
    static final ComponentType TYPE = ComponentType.filter(
                    "CacheFilter",
                    "Keeps responses in memory or in files, and answers from them.",
                    CacheParameters.ALL,
                    CacheFilter::new)
            .playing(Roles.CACHE)
            .reviewedBy(CacheParameters::review);

    private static final Set<String> SAFE_METHODS =
            Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PROPFIND", "REPORT", "SEARCH");

    /** With one of these, the answer is not simply what the URL stands for. */
    private static final List<String> FOR_THE_BACK_END = List.of(
            "If-Match",
            "If-Unmodified-Since",
            "X-HTTP-Method-Override",
            "X-HTTP-Method",
            "X-Method-Override",
            "Sec-WebSocket-Key");

    private final NodeCaches node;
    private final Refresher refresher;
    private final CacheContext context;

    private final boolean cachesQueries;
    private final boolean ignoresRequest;
    private final int maxUriLength;

    private CacheFilter(Setup setup) {
        node = setup.shared(
                "caches",
                NodeCaches.class,
                () -> new NodeCaches(
                        setup.services().database().pool(), setup.services().clock()));
        refresher = setup.shared("refresher", Refresher.class, Refresher::new);
        ResponseCache cache = setup.shared(
                List.of(
                        setup.key(),
                        CacheParameters.ALL.stream().map(setup.settings()::text).toList()),
                ResponseCache.class,
                () -> node.expiring(
                        node.add(new ResponseCache(
                                setup.name(), CacheParameters.bodies(setup), setup.get(CacheParameters.MAX_ENTRIES))),
                        CacheParameters.rules(setup.settings()).lifetimes()));
        context = new CacheContext(
                cache,
                CacheParameters.rules(setup.settings()),
                setup.get(CacheParameters.MAX_ENTRY_SIZE),
                setup.get(CacheParameters.SUPPRESSED),
                setup.registry(),
                setup.services().clock());

        cachesQueries = setup.get(CacheParameters.QUERY);
        ignoresRequest = setup.get(CacheParameters.IGNORE_REQUEST);
        maxUriLength = setup.get(CacheParameters.MAX_URI_LENGTH);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Headers asked = exchange.headers().copy();
        context.suppressed().forEach(exchange.headers()::remove);
        String url = CacheKeys.of(exchange);
        String bypass = reasonToBypass(exchange);
        if (bypass == null) {
            Lookup lookup = new Lookup(
                    url,
                    asked,
                    context.suppressed().isEmpty() ? asked : exchange.headers().copy(),
                    ignoresRequest ? CacheControl.NONE : CacheControl.of(asked),
                    Audience.of(exchange, context.registry()));
            new CacheRequest(context, refresher, exchange, lookup).run(next);
            return;
        }
        boolean unsafe = !SAFE_METHODS.contains(exchange.method());
        exchange.reply()
                .around(
                        reply -> {
                            if (unsafe && reply.status() < 400) {
                                CacheKeys.changedBy(url, reply.headers()).forEach(node::invalidate);
                            }
                            CacheContext.report(reply.headers(), bypass);
                        },
                        next);
    }

    private @Nullable String reasonToBypass(Exchange exchange) {
        if (!exchange.isGetOrHead()) {
            return "fwd=method";
        }
        if (exchange.target().query() != null && !cachesQueries) {
            return "fwd=bypass; detail=query";
        }
        if (exchange.target().raw().length() > maxUriLength) {
            return "fwd=bypass; detail=long-uri";
        }
        if (RemainingChain.of(exchange).isDiverted() || exchange.isSideCall()) {
            // Other requests for this URL may go to another servlet.
            return "fwd=bypass; detail=diverted";
        }
        if (exchange.isWrapped() || exchange.isResponseWrapped()) {
            // What a user's own filter changes there is hidden from the cache.
            return "fwd=bypass; detail=wrapped";
        }
        return !exchange.body().isEmpty() || FOR_THE_BACK_END.stream().anyMatch(exchange.headers()::has)
                ? "fwd=bypass; detail=request"
                : null;
    }
}

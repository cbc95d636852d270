package io.gatehouse.web.feature.proxy;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Template;
import io.gatehouse.edge.client.BackendRequest;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.MappingType;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.cookie.ReservedCookies;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.feature.proxy.transport.Server;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** One request as the back end gets it, and the way back for its response's headers. */
final class Translation implements Attempts.Requests {
    private static final Pattern HOST = Pattern.compile("[\\w.:\\[\\]-]+");

    /** {@code servers} are host:port. */
    record Settings(
            MappingType mapping,
            String uriPrefix,
            Conditional<Template> hostName,
            Mount.AutoRewrite autoRewrite,
            List<String> upgrades,
            Set<String> servers,
            ReservedCookies reserved) {
        boolean rewrites() {
            return autoRewrite != Mount.AutoRewrite.OFF;
        }
    }

    private final Settings settings;
    private final Exchange exchange;
    private final Headers headers;
    private final InputStream body;
    private final String frontBase;
    private final String backBase;
    private final String backendPath;
    private final Optional<String> upgrade;

    Translation(Settings settings, Exchange exchange) throws IOException {
        this.settings = settings;
        this.exchange = exchange;
        String rawPath = exchange.target().rawPath();
        boolean pathInfo = settings.mapping == MappingType.PATHINFO;
        String rest =
                pathInfo ? exchange.target().rawPathAfter(exchange.placement().base()) : rawPath;
        // Made anew, because the client's own spelling may carry parameters that would end up in cookie attributes.
        frontBase = pathInfo ? PercentCoding.encodePath(exchange.placement().base()) : "";
        backBase = pathInfo ? settings.uriPrefix : "";
        backendPath = backBase.isEmpty() && rest.isEmpty() ? "/" : backBase + rest;
        headers = exchange.isWrapped()
                ? headersOf(exchange.request())
                : exchange.headers().copy();
        body = exchange.isWrapped() ? exchange.request().getInputStream() : exchange.body().stream();
        upgrade = wantedUpgrade();
        boolean takesTrailers = headers.tokens("TE").contains("trailers");
        headers.removeIf(line -> HeaderText.isHopByHop(line.name())
                || line.is("Host")
                || line.is("Content-Length")
                || line.is("Expect"));
        if (upgrade.isPresent()) {
            headers.add("Upgrade", upgrade.get());
            headers.add("Connection", "Upgrade");
        }
        if (takesTrailers) {
            headers.add("TE", "trailers");
        }
        settings.reserved.toBackend(headers);
        headers.set(ErrorPages.REQUEST_ID_HEADER, exchange.id());
        // A back end that is told the prefix puts it into its URLs itself, and rewriting would add it again.
        ForwardedHeaders.add(headers, exchange.origin(), settings.rewrites() ? "" : frontBase);
    }

    private Optional<String> wantedUpgrade() {
        List<String> offered = headers.tokens("Upgrade");
        if (offered.size() != 1
                || !settings.upgrades.contains(offered.get(0))
                || offered.get(0).equals("none")
                || !headers.tokens("Connection").contains("upgrade")
                || !exchange.connection().protocol().equals("HTTP/1.1")) {
            return Optional.empty();
        }
        return Optional.of(offered.get(0))
                .filter(protocol -> protocol.equals("websocket")
                        ? exchange.method().equals("GET") && exchange.body().isEmpty()
                        : exchange.body().length() >= 0);
    }

    private static Headers headersOf(HttpServletRequest wrapped) {
        Headers headers = new Headers();
        for (String name : Collections.list(wrapped.getHeaderNames())) {
            Collections.list(wrapped.getHeaders(name)).forEach(value -> headers.add(name, value));
        }
        return headers;
    }

    Headers headers() {
        return headers;
    }

    String backendPath() {
        return backendPath;
    }

    Optional<String> upgrade() {
        return upgrade;
    }

    @Override
    public String host(Server server) {
        return settings.hostName
                .first(exchange)
                .flatMap(template -> template.render(exchange))
                .map(name -> {
                    if (!HOST.matcher(name).matches()) {
                        throw new Refusal(400, "The host name for the application is not valid.");
                    }
                    return name;
                })
                .orElseGet(() -> server.address().authority(server.usesTls()));
    }

    @Override
    public BackendRequest to(Server server, String host) {
        Headers own = headers;
        if (settings.rewrites() && (headers.has("Destination") || headers.has("If"))) {
            own = headers.copy();
            HeaderRewriter.toBackend(own, () -> urls(server, host));
        }
        if (settings.autoRewrite == Mount.AutoRewrite.BODY && headers.has("Referer")) {
            own = own.copy();
            own.rewrite("Referer", url -> Optional.of(urls(server, host).refererToBack(url)));
        }
        String query = exchange.target().query();
        return new BackendRequest(
                exchange.method(),
                query == null ? backendPath : backendPath + "?" + query,
                own,
                exchange.request().getContentLengthLong(),
                body);
    }

    void toClient(Attempts.Answer answer) {
        Headers answered = answer.response().headers();
        if (answer.response().status() == 101
                && !answered.tokens("Upgrade").equals(upgrade.stream().toList())) {
            throw new Refusal(502, "The application switched protocols without being asked.");
        }
        answered.tokens("Connection").forEach(answered::remove);
        boolean keepsTrailer = headers.has("TE");
        answered.removeIf(line -> (HeaderText.isHopByHop(line.name()) && !(keepsTrailer && line.is("Trailer")))
                || line.is("Content-Length"));
        settings.reserved.toClient(answered);
        if (settings.rewrites()) {
            Supplier<UrlMapping> urls = () -> urls(answer.server(), answer.host());
            HeaderRewriter.toClient(
                    answered,
                    urls,
                    url -> settings.autoRewrite == Mount.AutoRewrite.BODY
                            ? MountedUrls.inHeader(url, urls.get(), exchange)
                            : urls.get().toFront(url));
        }
    }

    UrlMapping urls(Server server, String host) {
        String backOrigin = (server.usesTls() ? "https://" : "http://") + host;
        Set<String> authorities = new HashSet<>(settings.servers);
        // A back end may put the scheme of X-Forwarded-Proto before its own name, or its own port after the given one.
        authorities.addAll(List.of(
                UrlMapping.withPort("http", host),
                UrlMapping.withPort("https", host),
                host.replaceFirst(":\\d+$", "").toLowerCase(Locale.ROOT) + ":"
                        + server.address().port()));
        return new UrlMapping(exchange.origin().url(), frontBase, backOrigin, backBase, authorities);
    }
}

package io.gatehouse.web.feature.proxy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Cookies;
import io.gatehouse.http.Headers;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.CookieJar;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.proxy.transport.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** LogoutURI: tells each server that a session has used when that session ends. */
final class LogoutCall {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final String prefix;
    private final String uri;
    private final Balancer balancer;
    private final String ownJar;
    private final Clock clock;

    LogoutCall(Setup setup, String uri, Balancer balancer) {
        this.prefix = "@logout/" + setup.key() + "/";
        this.uri = uri;
        this.balancer = balancer;
        this.ownJar = setup.key();
        this.clock = setup.services().clock();
        setup.registry().onSessionEnd(prefix, this::call);
    }

    /** Notes what the call will need, since no request is at hand then. A session is not made just for this. */
    void remember(Session session, Attempts.Answer answer, Exchange exchange, Headers sent) {
        String name = prefix + Secrets.shortHash(answer.server().address().toString(), 9);
        if (session.get(name) == null && session.willExist()) {
            List<String> jars = new ArrayList<>(List.of(ownJar));
            exchange.get(CookieJar.Passed.class).ifPresent(used -> jars.addAll(used.names()));
            session.set(
                    name,
                    AttributeMap.encode(Map.of(
                            "server", answer.server().address().toString(),
                            "host", answer.host(),
                            "jars", String.join(" ", jars),
                            "token", requireNonNullElse(sent.first(SecToken.HEADER), ""))));
        }
    }

    private void call(StoredSession ended) {
        ended.attributes().entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(prefix))
                .map(attribute -> AttributeMap.decode(attribute.getValue()))
                .forEach(noted -> balancer.find(noted.get("server")).ifPresent(server -> call(server, noted, ended)));
    }

    private void call(Server server, Map<String, String> noted, StoredSession ended) {
        Headers headers = new Headers();
        Cookies.write(
                headers,
                Stream.of(requireNonNull(noted.get("jars")).split(" "))
                        .flatMap(jar -> new CookieJar(jar).everything(ended, clock.instant()).stream())
                        .toList());
        String token = noted.getOrDefault("token", "");
        if (!token.isEmpty()) {
            headers.add(SecToken.HEADER, token);
        }
        // No second try, so that the back end hears of the end once.
        try {
            server.statusOf(uri, requireNonNull(noted.get("host")), headers, TIMEOUT);
        } catch (IOException e) {
            throw new UncheckedIOException("LogoutURI at " + server.address() + " failed: " + e, e);
        }
    }
}

package io.gatehouse.web.feature.proxy;

import static io.gatehouse.web.core.component.Mount.AUTO_REWRITE;
import static io.gatehouse.web.core.component.Mount.URI_PREFIX;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.BALANCING;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.CONNECT_TIMEOUT;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.COOKIES;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.ENCODED_BACKSLASHES;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.ENCODED_SLASHES;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.HEALTH_INTERVAL;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.HEALTH_URI;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.HOST_NAME;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.KEEP_ALIVE;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.LOGOUT_URI;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.MERGE_SLASHES;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.METHODS;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.POLICY;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.POOL_IDLE;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.POOL_LIFETIME;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.POOL_SIZE;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.PROTOCOL;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.REQUEST_TIMEOUT;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.RETRIES;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.RETRY_AFTER;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.STICKY;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.STREAM_IDLE;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.UPGRADES;

import io.gatehouse.config.model.MethodSet;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.PageScript;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.AddedCookies;
import io.gatehouse.web.core.cookie.CookieManager;
import io.gatehouse.web.core.cookie.ReservedCookies;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.MediaTypes;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.proxy.stream.Relay;
import io.gatehouse.web.feature.proxy.transport.Address;
import io.gatehouse.web.feature.proxy.transport.BackendTls;
import io.gatehouse.web.feature.proxy.transport.HealthCheck;
import io.gatehouse.web.feature.proxy.transport.Server;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Passes a request to a back end, and its response to the client. Both bodies stream. */
final class ConnectorServlet implements GatewayServlet {
    private final Balancer balancer;
    private final Attempts attempts;
    private final Translation.Settings translation;
    private final CookieManager cookies;
    private final ResponseRelay responses;
    private final Optional<MethodSet> methods;
    private final Optional<LogoutCall> logout;
    private final Optional<String> stickyAttribute;
    private final Optional<MediaTypes> typeGuesser;
    private final PathRules pathRules;
    private final Optional<PageScript> mountScript;

    /** {@code groups} are in falling priority. */
    ConnectorServlet(Setup setup, List<List<Address>> groups, Optional<BackendTls> tls, Duration tunnelTouchInterval) {
        Relay relay = setup.shared("relay", Relay.class, Relay::new);
        balancer = new Balancer(
                groups.stream()
                        .map(group -> group.stream()
                                .map(address -> server(setup, address, tls, relay))
                                .toList())
                        .toList(),
                setup.get(BALANCING));
        attempts = new Attempts(setup.get(REQUEST_TIMEOUT), setup.get(RETRIES), relay);
        translation = new Translation.Settings(
                Mount.mappingType(setup.settings()),
                setup.get(URI_PREFIX),
                setup.get(HOST_NAME),
                setup.get(AUTO_REWRITE),
                setup.get(UPGRADES),
                groups.stream().flatMap(List::stream).map(Address::toString).collect(Collectors.toSet()),
                new ReservedCookies(setup.registry()));
        cookies = new CookieManager(
                setup.get(COOKIES), setup.key(), setup.services().clock());
        responses = new ResponseRelay(relay, setup.get(REQUEST_TIMEOUT), setup.get(STREAM_IDLE), tunnelTouchInterval);
        methods = setup.find(METHODS);
        mountScript = setup.get(AUTO_REWRITE) == Mount.AutoRewrite.BODY
                ? Optional.of(PageScript.builtIn(setup.registry()))
                : Optional.empty();
        logout = setup.find(LOGOUT_URI).map(uri -> new LogoutCall(setup, uri, balancer));
        stickyAttribute = Optional.of("@server/" + setup.key())
                .filter(any -> setup.get(BALANCING) && setup.get(STICKY) && balancer.hasChoice());
        typeGuesser = setup.find(POLICY)
                .map(any -> new MediaTypes(setup.context().webApp().mimeTypes()));
        pathRules = new PathRules(setup.get(ENCODED_SLASHES), setup.get(ENCODED_BACKSLASHES), setup.get(MERGE_SLASHES));
    }

    private static Server server(Setup setup, Address address, Optional<BackendTls> tls, Relay relay) {
        Server.Settings settings = new Server.Settings(
                address,
                tls,
                setup.get(PROTOCOL) != ConnectorParameters.Protocol.HTTP1,
                setup.get(CONNECT_TIMEOUT),
                setup.get(KEEP_ALIVE) ? setup.get(POOL_SIZE) : 0,
                setup.get(POOL_IDLE),
                setup.get(POOL_LIFETIME),
                setup.get(RETRY_AFTER));
        Optional<HealthCheck.Settings> check = setup.find(HEALTH_URI)
                .map(uri -> new HealthCheck.Settings(
                        uri,
                        setup.get(HOST_NAME)
                                .first((source, name) -> null)
                                .flatMap(template -> template.render((source, name) -> null))
                                .filter(name -> !name.isEmpty())
                                .orElse(address.authority(tls.isPresent())),
                        setup.get(HEALTH_INTERVAL)));
        Object key = List.of(setup.key(), settings, check);
        Server server = setup.shared(
                key, Server.class, () -> new Server(settings, setup.services().clock(), relay.client()));
        check.ifPresent(wanted ->
                setup.shared(key, HealthCheck.class, () -> new HealthCheck(server, wanted, relay.timer(), relay)));
        return server;
    }

    @Override
    public PathRules pathRules() {
        return pathRules;
    }

    @Override
    public void serve(Exchange exchange) throws IOException, ServletException {
        if (methods.isPresent() && !methods.get().allows(exchange.method())) {
            throw new Refusal(405, "This method is not allowed here.")
                    .withHeader("Allow", methods.get().toString());
        }
        typeGuesser.ifPresent(types -> RequestFlags.guessContentType(exchange, types));
        if (mountScript.isEmpty()) {
            pass(exchange, urls -> {});
            return;
        }
        MountRewriter rewriter = new MountRewriter(exchange, mountScript.get());
        BodyRewriting.around(exchange, rewriter, () -> pass(exchange, answered -> rewriter.use(answered.get())));
    }

    /** {@code onAnswer} is told how the URLs of the server that has answered are translated. */
    private void pass(Exchange exchange, Consumer<Supplier<UrlMapping>> onAnswer) throws IOException {
        Optional<Session> session = Session.of(exchange);
        Translation translated = new Translation(translation, exchange);
        cookies.toBackend(
                translated.headers(),
                translated.backendPath(),
                session,
                AddedCookies.of(exchange).pairs()::contains);
        Optional<Server> bound = stickyAttribute.flatMap(name -> session.flatMap(own -> balancer.find(own.get(name))));
        Attempts.Answer answer = attempts.run(
                balancer.candidates(bound),
                translated,
                exchange.get(Continuation.Slot.class).map(Continuation.Slot::downstream));
        try {
            Headers headers = answer.response().headers();
            cookies.fromBackend(headers, translated.backendPath(), session);
            translated.toClient(answer);
            onAnswer.accept(() -> translated.urls(answer.server(), answer.host()));
            session.ifPresent(own -> {
                stickyAttribute.ifPresent(
                        name -> own.set(name, answer.server().address().toString()));
                logout.ifPresent(call -> call.remember(own, answer, exchange, translated.headers()));
            });
        } catch (RuntimeException e) {
            answer.close();
            throw e;
        }
        responses.send(exchange, answer, translated.upgrade());
    }
}

package io.gatehouse.web.dispatch;

import io.gatehouse.config.condition.Source;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.component.Entrance;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Failures;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.dispatch.monitor.Monitor;
import io.gatehouse.web.dispatch.monitor.RequestRecord;
import io.gatehouse.web.dispatch.routing.Route;
import io.gatehouse.web.dispatch.routing.Router;
import io.gatehouse.web.dispatch.routing.RoutingDecision;
import io.gatehouse.web.dispatch.routing.StrayRequests;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One request's way through the dispatcher: admission, routing, its chain, and the record of it. */
final class RequestHandler {
    private static final Logger LOG = Logger.getLogger(RequestHandler.class.getName());

    /** Where a request stands when its thread leaves. */
    private enum Outcome {
        /** The response is complete, or has been broken off. */
        ANSWERED,
        /** A stream or a refresh goes on, and keeps the snapshot open. */
        CONTINUED,
        /** The rest of the body goes to a slow client without a thread. */
        DOWNLOADING,
        /** It is handled anew when its servlet has a thread for it. */
        WAITING
    }

    private final Gateway gateway;
    private final Bulkhead bulkhead;
    private final Monitor monitor;
    private final Downstream downstream;
    private final Optional<WaitingRequest> waited;
    private final String id =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    private final RequestRecord logged;
    private final Reply reply;
    private final Continuation.Slot continuation;
    private ErrorPages errorPages = ErrorPages.PLAIN;
    private Optional<String> heldShare;
    private @Nullable Exchange routed;

    RequestHandler(
            Gateway gateway,
            Bulkhead bulkhead,
            Monitor monitor,
            Downstream downstream,
            Optional<WaitingRequest> waited) {
        this.gateway = gateway;
        this.bulkhead = bulkhead;
        this.monitor = monitor;
        this.downstream = downstream;
        this.waited = waited;
        this.logged = new RequestRecord(
                id, downstream.method(), downstream.connection().remoteAddress());
        this.reply = new Reply(downstream, downstream.method().equals("HEAD"));
        this.continuation = new Continuation.Slot(downstream);
        this.heldShare = waited.flatMap(WaitingRequest::claim);
    }

    void run() {
        Snapshot snapshot = null;
        Outcome outcome = Outcome.ANSWERED;
        try {
            snapshot = gateway.enter();
            outcome = route(snapshot, admit(snapshot));
        } catch (IOException | ServletException | RuntimeException | StackOverflowError | LinkageError e) {
            continuation.get().ifPresent(Continuation::cancel);
            fail(e);
        } finally {
            heldShare.ifPresent(bulkhead::giveBack);
            if (snapshot != null && outcome != Outcome.CONTINUED && outcome != Outcome.DOWNLOADING) {
                snapshot.leave();
            }
            if (outcome == Outcome.ANSWERED || outcome == Outcome.CONTINUED) {
                log(user());
            }
        }
    }

    private @Nullable String user() {
        return routed == null ? null : routed.value(Source.AUTH, "user.auth.UserId");
    }

    private void log(@Nullable String user) {
        if (!isOnAdminPort()) {
            logged.madeBy(user);
            monitor.finished(logged, reply.status());
        }
    }

    private Exchange.Arrival admit(Snapshot snapshot) throws IOException {
        Exchange.Arrival arrival = waited.isPresent()
                ? waited.get().arrival()
                : Admission.admit(
                        downstream,
                        snapshot.limits(),
                        gateway.services().settings().trustedProxies());
        if (!arrival.origin().viaTrustedProxy()) {
            arrival.headers().removeIf(line -> snapshot.registry().isAsserted(line.name()));
        }
        return arrival;
    }

    private Outcome route(Snapshot snapshot, Exchange.Arrival arrival) throws IOException, ServletException {
        Exchange exchange = new Exchange(id, gateway.servletContext(), arrival, reply);
        logged.follow(exchange);
        if (isOnAdminPort() || arrival.target().path().startsWith(Registry.RESERVED_PATH)) {
            exchange.put(Entrance.Finder.class, new Entrances(snapshot, arrival.origin()));
            new OwnEndpoints(gateway.services(), snapshot.registry(), monitor, gateway.isStopping()).serve(exchange);
            return finish(snapshot);
        }
        Router.Host host = snapshot.router().host(arrival.origin().host());
        host.context(arrival.target().path())
                .ifPresent(context -> errorPages = snapshot.application(context).errorPages());
        RoutingDecision decision = RoutingDecision.on(
                new RoutingDecision.Question(
                        exchange.method(),
                        arrival.origin(),
                        arrival.target(),
                        gateway.services().settings().httpsPort()),
                host);
        decision = StrayRequests.redirect(decision, host, arrival.origin(), arrival.target(), arrival.headers());
        if (decision instanceof RoutingDecision.Refuse refuse) {
            throw refuse.refusal();
        }
        if (decision instanceof RoutingDecision.Redirect redirect) {
            exchange.redirect(redirect.status(), redirect.location());
            return finish(snapshot);
        }
        RoutingDecision.Serve serve = (RoutingDecision.Serve) decision;
        String lane = laneOf(serve);
        if (!takeThread(lane)) {
            return await(serve, lane, arrival);
        }
        exchange.put(HostContexts.class, host);
        runChain(snapshot.application(serve.router()), serve.route(), exchange);
        return finish(snapshot);
    }

    /** Static files have a share too, because a slow client holds a thread there as well. */
    private static String laneOf(RoutingDecision.Serve serve) {
        ContextConfig context = serve.router().context();
        return context.host() + context.path() + " "
                + serve.route().servlet().map(Mapping::component).orElse("");
    }

    private boolean takeThread(String lane) {
        if (heldShare.isEmpty() && bulkhead.tryTake(lane)) {
            heldShare = Optional.of(lane);
        }
        return heldShare.isPresent();
    }

    private Outcome await(RoutingDecision.Serve serve, String lane, Exchange.Arrival arrival) {
        if (serve.router().context().policy().rejectIfMaxThreads() || waited.isPresent()) {
            throw new Refusal(503, "The application is busy. Please try again shortly.").withHeader("Retry-After", "5");
        }
        new WaitingRequest(
                        arrival,
                        bulkhead,
                        lane,
                        (resumed, waiting) ->
                                new RequestHandler(gateway, bulkhead, monitor, resumed, Optional.of(waiting)).run())
                .await(downstream);
        return Outcome.WAITING;
    }

    private void runChain(Application application, Route route, Exchange exchange)
            throws IOException, ServletException {
        routed = exchange;
        route.servlet().ifPresent(mapping -> logged.leadsTo(mapping.component()));
        exchange.put(Continuation.Slot.class, continuation);
        try (RequestBody ignored = exchange.body()) {
            Chain.run(application, route, exchange);
        }
    }

    private Outcome finish(Snapshot snapshot) throws IOException {
        reply.finish();
        if (continuation.get().isEmpty()) {
            return Outcome.ANSWERED;
        }
        Continuation rest = continuation.get().get();
        if (!rest.isDownload()) {
            rest.start(snapshot::leave);
            return Outcome.CONTINUED;
        }
        String user = user();
        rest.start(() -> {
            snapshot.leave();
            log(user);
        });
        return Outcome.DOWNLOADING;
    }

    private boolean isOnAdminPort() {
        return downstream.connection().localPort()
                == gateway.services().settings().adminPort();
    }

    private void fail(Throwable failure) {
        if (failure instanceof IOException && reply.isCommitted()) {
            LOG.log(Level.FINE, "Request " + id + ": the client has gone.", failure);
            downstream.abort();
            return;
        }
        try {
            refuse(Failures.toRefusal(failure));
        } catch (RuntimeException e) {
            // A hook has failed, such as the one that saves the session.
            reply.dropHooks();
            try {
                refuse(Failures.toRefusal(e));
            } catch (RuntimeException again) {
                downstream.abort();
            }
        }
    }

    private void refuse(Refusal refusal) {
        ErrorPages.log(id, logged.path(), refusal);
        logged.refused(refusal);
        try {
            if (reply.reset()) {
                errorPages.send(reply.asServletResponse(), id, refusal);
            } else {
                downstream.abort();
            }
        } catch (IOException e) {
            downstream.abort();
        }
    }
}

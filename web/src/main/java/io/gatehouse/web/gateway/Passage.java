package io.gatehouse.web.gateway;

import io.gatehouse.config.condition.Source;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.web.component.Roles;
import io.gatehouse.web.http.ContainerQuirks;
import io.gatehouse.web.http.Continuation;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.GatewayResponse;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.http.Reply;
import io.gatehouse.web.http.RequestBody;
import io.gatehouse.web.monitor.Monitor;
import io.gatehouse.web.monitor.Trail;
import io.gatehouse.web.page.ErrorPages;
import io.gatehouse.web.routing.Router;
import io.gatehouse.web.routing.Verdict;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One request's passage through the dispatcher, from the checks at the door to the end of the response. */
final class Passage {
    private static final Logger LOG = Logger.getLogger(Passage.class.getName());

    private final Gateway gateway;
    private final WorkerShares shares;
    private final Monitor monitor;
    private final Trail trail;
    private final HttpServletRequest request;
    private final ContainerQuirks quirks;
    private final Reply reply;
    private final GatewayResponse response;
    private final String id =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    private final Continuation.Slot continuation = new Continuation.Slot();
    private ErrorPages errorPages = ErrorPages.PLAIN;
    private Optional<String> heldShare;
    private @Nullable Snapshot snapshot;
    private @Nullable Exchange routed;

    Passage(
            Gateway gateway,
            WorkerShares shares,
            Monitor monitor,
            HttpServletRequest request,
            HttpServletResponse container) {
        this.gateway = gateway;
        this.shares = shares;
        this.monitor = monitor;
        this.trail = new Trail(id, request.getMethod(), request.getRemoteAddr());
        this.request = request;
        this.quirks = new ContainerQuirks(request);
        this.reply = new Reply(
                container,
                request.getMethod().equals("HEAD"),
                (name, value) -> quirks.addHeader(container, name, value));
        this.response = new GatewayResponse(container, reply);
        this.heldShare = WaitingRequest.of(request).flatMap(WaitingRequest::claim);
    }

    void run() {
        boolean continued = false;
        boolean waits = false;
        try {
            snapshot = gateway.enter();
            waits = !answer(snapshot);
            if (!waits) {
                response.drainWriter();
                reply.commit();
            }
            Runnable leave = snapshot::leave;
            continuation.get().ifPresent(rest -> rest.start(leave));
            continued = continuation.get().isPresent();
        } catch (IOException | ServletException | RuntimeException | StackOverflowError | LinkageError e) {
            continuation.get().ifPresent(Continuation::cancel);
            fail(e);
        } finally {
            heldShare.ifPresent(shares::giveBack);
            if (snapshot != null && !continued) {
                snapshot.leave();
            }
            if (!waits
                    && request.getLocalPort() != gateway.services().settings().adminPort()) {
                trail.madeBy(routed == null ? null : routed.value(Source.AUTH, "user.auth.UserId"));
                monitor.finished(trail, reply.status());
            }
        }
    }

    /** False if the request waits for a thread instead. */
    private boolean answer(Snapshot current) throws IOException, ServletException {
        ProcessSettings settings = gateway.services().settings();
        Optional<WaitingRequest> waited = WaitingRequest.of(request);
        Exchange.Arrival arrival = waited.isPresent()
                ? waited.get().arrival()
                : Doorstep.admit(request, quirks, current.limits(), settings.trustedProxies());
        if (!arrival.origin().viaTrustedProxy()) {
            arrival.headers().removeIf(line -> current.commons().isAsserted(line.name()));
        }
        Exchange exchange = new Exchange(id, request, arrival, reply, response);
        trail.follow(exchange);
        if (request.getLocalPort() == settings.adminPort()
                || arrival.target().path().startsWith(Verdict.RESERVED_PATH)) {
            new OwnEndpoints(gateway.services(), current.commons(), monitor).serve(exchange);
            return true;
        }
        Router.Host host = current.router().host(arrival.origin().host());
        host.context(arrival.target().path())
                .ifPresent(context -> errorPages = current.application(context).errorPages());
        Verdict verdict = Verdict.on(
                new Verdict.Question(exchange.method(), arrival.origin(), arrival.target(), settings.httpsPort()),
                host);
        if (verdict instanceof Verdict.Refuse refuse) {
            throw refuse.refusal();
        } else if (verdict instanceof Verdict.Redirect redirect) {
            exchange.redirect(redirect.status(), redirect.location());
        } else if (verdict instanceof Verdict.Serve serve) {
            if (!takeThread(serve, arrival)) {
                return false;
            }
            routed = exchange;
            serve.route().servlet().ifPresent(mapping -> trail.leadsTo(mapping.component()));
            exchange.put(Router.Host.class, host);
            exchange.put(Continuation.Slot.class, continuation);
            try (RequestBody ignored = arrival.body()) {
                Chain.run(current.application(serve.router()), serve.route(), exchange);
            }
        }
        return true;
    }

    private boolean takeThread(Verdict.Serve serve, Exchange.Arrival arrival) {
        ContextConfig context = serve.router().context();
        Optional<String> connector = serve.route()
                .servlet()
                .map(mapping -> context.webApp().servlets().get(mapping.component()))
                .filter(servlet -> servlet.plays(Roles.CONNECTOR))
                .map(servlet -> context.host() + context.path() + " " + servlet.name());
        if (connector.isEmpty() || heldShare.isPresent()) {
            return true;
        }
        if (shares.tryTake(connector.get())) {
            heldShare = connector;
            return true;
        }
        if (context.policy().rejectIfMaxThreads() || WaitingRequest.of(request).isPresent()) {
            throw new Refusal(503, "The application is busy. Please try again shortly.").withHeader("Retry-After", "5");
        }
        WaitingRequest.suspend(request, arrival, shares, connector.get());
        return false;
    }

    private void fail(Throwable failure) {
        boolean clientIsGone = failure instanceof IOException && reply.isCommitted();
        if (clientIsGone) {
            LOG.log(Level.FINE, "Request " + id + ": the client has gone.", failure);
        } else {
            report(Refusal.of(failure));
        }
        if (clientIsGone || !sendErrorPage(Refusal.of(failure), true)) {
            quirks.breaker().run();
        }
    }

    private void report(Refusal refusal) {
        ErrorPages.log(id, refusal);
        trail.refused(refusal);
    }

    private boolean sendErrorPage(Refusal refusal, boolean firstTry) {
        if (!reply.reset()) {
            return false;
        }
        try {
            errorPages.send(response, id, refusal);
            return true;
        } catch (IOException e) {
            return false;
        } catch (RuntimeException e) {
            // A hook has failed, such as the one that saves the session.
            report(Refusal.of(e));
            reply.dropHooks();
            return firstTry && sendErrorPage(Refusal.of(e), false);
        }
    }
}

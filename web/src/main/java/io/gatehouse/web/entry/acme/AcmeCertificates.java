package io.gatehouse.web.entry.acme;

import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.ejb.CertificateWatch;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.acme.AcmeStore;
import io.gatehouse.persistence.acme.AcmeStore.Entry;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.web.core.component.Threads;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One node's part: it serves what the database holds, and orders in the background when something is due. */
public final class AcmeCertificates implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(AcmeCertificates.class.getName());
    /** An order that hangs must not keep the turn from the other nodes. */
    private static final Duration LONGEST_ORDER = Duration.ofMinutes(5);

    private record Served(Credential credential, CertificateWatch.Registration warning) {}

    private record Running(OrderingTurn turn, Future<?> work, long since) {}

    private final AcmeSettings settings;
    private final SSLContext trust;
    private final AcmeStore store;
    private final PendingChallenges challenges;
    private final CertificateWatch expiry;
    private final Clock clock;
    private final Consumer<List<Credential>> serve;
    private final ScheduledExecutorService looks = Executors.newSingleThreadScheduledExecutor(Threads.named("acme"));
    private final ExecutorService orders = Executors.newCachedThreadPool(Threads.named("acme-order"));
    // These belong to one thread at a time.
    private final Map<String, String> chains = new HashMap<>();
    private final Map<String, Served> served = new HashMap<>();
    private @Nullable Running running;

    /** Hands {@code serve} the stored certificates at once, and all of them again whenever one is new. Contacts no authority. */
    public AcmeCertificates(
            AcmeSettings settings,
            GatewayDatabase database,
            CertificateWatch expiry,
            Clock clock,
            Consumer<List<Credential>> serve) {
        this.settings = settings;
        this.trust = Authority.trusting(settings);
        this.store = new AcmeStore(
                database.pool(),
                database.keys().dataKey(AcmeStore.KEY),
                settings.directory().toString());
        this.challenges = new PendingChallenges(store);
        this.expiry = expiry;
        this.clock = clock;
        this.serve = serve;
        store.prepare(settings.domains());
        store.entries().forEach(this::serveIfNew);
    }

    /** For when the ports are open, because the authority calls back. */
    public void start(Duration interval) {
        ScheduledFuture<?> unused =
                looks.scheduleWithFixedDelay(this::look, 0, interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Answers the request if it is for a challenge of ours. */
    public boolean answersChallenge(ServerExchange exchange) {
        return challenges.answer(exchange);
    }

    private void look() {
        try {
            List<Entry> entries = store.entries();
            entries.forEach(this::serveIfNew);
            orderIfDue(entries);
        } catch (StoreUnavailableException reportedByThePool) {
            // What is served stays.
        } catch (RuntimeException e) {
            if (!looks.isShutdown()) {
                LOG.warning("The ACME certificates cannot be looked after: " + e);
            }
        }
    }

    private void serveIfNew(Entry entry) {
        String domain = entry.domain();
        if (!settings.domains().contains(domain) || entry.chain().equals(chains.getOrDefault(domain, ""))) {
            return;
        }
        try {
            Credential credential = store.credential(domain).orElseThrow();
            serve.accept(Stream.concat(
                            Stream.of(credential),
                            served.entrySet().stream()
                                    .filter(other -> !other.getKey().equals(domain))
                                    .map(other -> other.getValue().credential))
                    .toList());
            Served before = served.put(
                    domain,
                    new Served(credential, expiry.watchRenewing("the listeners, by ACME", credential.certificate())));
            if (before != null) {
                before.warning.close();
            }
        } catch (KeyboxException e) {
            LOG.severe("The stored certificate for " + domain + " cannot be served: " + e.getMessage());
        }
        chains.put(domain, entry.chain());
    }

    private void orderIfDue(List<Entry> entries) {
        Running last = running;
        if (last == null || last.work.isDone()) {
            OrderingTurn turn = new OrderingTurn(store, settings.domains(), new Authority(settings, trust), clock);
            running =
                    turn.firstDue(entries).isEmpty() ? null : new Running(turn, orders.submit(turn), System.nanoTime());
        } else if (System.nanoTime() - last.since < LONGEST_ORDER.toNanos()) {
            last.turn.keep();
        } else {
            LOG.warning("An order at " + settings.directory() + " is given up after " + LONGEST_ORDER.toMinutes()
                    + " minutes.");
            last.work.cancel(true);
        }
    }

    /** Gives an order that is under way a moment to hand back its turn. */
    @Override
    public void close() {
        looks.shutdownNow();
        orders.shutdownNow();
        try {
            if (looks.awaitTermination(2, TimeUnit.SECONDS)) {
                served.values().forEach(each -> each.warning.close());
            }
            if (!orders.awaitTermination(2, TimeUnit.SECONDS)) {
                LOG.info("An order at " + settings.directory() + " is broken off.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

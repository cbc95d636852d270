package io.gatehouse.web.dispatch.monitor;

import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.ConsoleSettings;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.nodes.NodeStore;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Threads;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Watches the node's traffic. A request only counts and queues; files and the database are written in the background. */
public final class Monitor implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Monitor.class.getName());
    private static final long ACCESS_LOG_BYTES = 50 << 20;
    private static final long MOST_REFUSALS = 1_000_000;
    private static final Duration PAUSE_AFTER_OUTAGE = Duration.ofSeconds(3);

    /** Counting sessions reads their whole table. */
    private static final int REPORTS_A_COUNT = 3;

    private final Traffic traffic = new Traffic();
    private final Instant started = Instant.now();
    private final ScheduledExecutorService forFile =
            Executors.newSingleThreadScheduledExecutor(Threads.named("access-log"));
    private final ScheduledExecutorService forDatabase =
            Executors.newSingleThreadScheduledExecutor(Threads.named("audit"));
    private final Optional<AccessLog> accessLog;
    private final AuditWriter audit;
    private final Services services;
    private final ConfigurationService configuration;
    private final RunningGateway gateway;
    private volatile NodeStore.Sample reported = traffic.totals(0);
    private Instant pausedUntil = Instant.MIN;
    private @Nullable String nodeName;
    private long reports;

    public Monitor(Services services, ConfigurationService configuration, RunningGateway gateway) {
        this.services = services;
        this.configuration = configuration;
        this.gateway = gateway;
        ConsoleSettings settings = ConsoleSettings.ofProcess(services.settings().home());
        AuditStore store = new AuditStore(services.database().pool());
        audit = new AuditWriter(store);
        accessLog = settings.accessLog().map(file -> new AccessLog(file, ACCESS_LOG_BYTES));
        accessLog.ifPresent(log -> repeat(forFile, Duration.ofMillis(100), log::write));
        repeat(forDatabase, AuditWriter.INTERVAL, () -> unlessDown(audit::write));
        repeat(forDatabase, NodeStore.INTERVAL, () -> unlessDown(this::report));
        repeat(
                forDatabase,
                Duration.ofMinutes(5),
                () -> unlessDown(() -> {
                    store.prune(Instant.now().minus(settings.auditRetention()), MOST_REFUSALS);
                    new NodeStore(store.pool()).prune();
                }));
    }

    private static void repeat(ScheduledExecutorService thread, Duration interval, Runnable job) {
        ScheduledFuture<?> unused = thread.scheduleAtFixedRate(
                () -> {
                    try {
                        job.run();
                    } catch (RuntimeException e) {
                        LOG.log(Level.WARNING, "A background job of the monitor failed.", e);
                    }
                },
                0,
                interval.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** While the database is down, one caller at a time may try it, and that should be a request. */
    private void unlessDown(Runnable job) {
        try {
            if (Instant.now().isAfter(pausedUntil)) {
                job.run();
            }
        } catch (StoreUnavailableException e) {
            LOG.log(Level.FINE, "The monitor waits for the database.", e);
            pausedUntil = Instant.now().plus(PAUSE_AFTER_OUTAGE);
        }
    }

    public void finished(RequestRecord logged, int status) {
        logged.end(status);
        traffic.count(logged);
        audit.offer(logged);
        if (accessLog.isPresent()) {
            accessLog.get().backlog.offer(logged);
        }
    }

    private void report() {
        NodeStore.Sample totals =
                traffic.totals(reports++ % REPORTS_A_COUNT == 0 ? countSessions() : reported.sessions());
        new NodeStore(services.database().pool())
                .report(
                        new NodeStore.Report(nodeName(), started, configuration.revision(), configuration.fault()),
                        totals.since(reported));
        reported = totals;
    }

    /** A store may have a database of its own, whose outage must not silence the node. */
    private long countSessions() {
        try {
            return gateway.sessions().count();
        } catch (StoreUnavailableException e) {
            return reported.sessions();
        }
    }

    private String nodeName() {
        if (nodeName == null) {
            String host;
            try {
                host = InetAddress.getLocalHost().getHostName();
            } catch (UnknownHostException e) {
                // The message starts with the name that could not be resolved.
                host = String.valueOf(e.getMessage()).split(":")[0];
            }
            nodeName = host + ":" + services.settings().httpsPort();
        }
        return nodeName;
    }

    /** In the text format of Prometheus. It needs no database. */
    public String metrics() {
        return new Metrics()
                .traffic(traffic)
                .gateway(gateway)
                .expiring(services.keys().expiringCertificates())
                .single("sessions", "gauge", "Living sessions, counted every 15 seconds.", reported.sessions())
                .single(
                        "config_revision",
                        "gauge",
                        "The revision in service; 0 while files rule.",
                        configuration.revision())
                .single(
                        "config_refused",
                        "gauge",
                        "1 while the latest configuration is not in service.",
                        configuration.fault().isEmpty() ? 0 : 1)
                .single("start_time_seconds", "gauge", "When the node started.", started.getEpochSecond())
                .single(
                        "audit_dropped_total",
                        "counter",
                        "Audit events that were lost to a full queue.",
                        audit.dropped())
                .single(
                        "access_log_dropped_total",
                        "counter",
                        "Lines that are missing in the access log.",
                        accessLog.map(log -> log.backlog.dropped()).orElse(0L))
                .toString();
    }

    static String refuser(Refusal refusal) {
        return refusal.component().isEmpty() ? "the gateway" : refusal.component();
    }

    /** Writes what is still queued. */
    @Override
    public void close() {
        accessLog.ifPresent(log -> forFile.execute(log::write));
        forDatabase.execute(() -> unlessDown(() -> {
            boolean more = true;
            while (more) {
                more = audit.write();
            }
        }));
        for (ScheduledExecutorService thread : List.of(forFile, forDatabase)) {
            thread.shutdown();
            try {
                if (!thread.awaitTermination(3, TimeUnit.SECONDS)) {
                    thread.shutdownNow();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}

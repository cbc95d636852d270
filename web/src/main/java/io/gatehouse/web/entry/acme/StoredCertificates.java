package io.gatehouse.web.entry.acme;

import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.ejb.CertificateWatch;
import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.persistence.acme.ListenerCertificates;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Has the listeners serve what the database holds: uploaded certificates, and those of the names that are ordered. */
public final class StoredCertificates implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(StoredCertificates.class.getName());
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    private final Services services;
    private final Consumer<List<Credential>> serve;
    private final ScheduledExecutorService looks =
            Executors.newSingleThreadScheduledExecutor(Threads.named("stored-certificates"));
    private final Object serving = new Object();
    private volatile Optional<AcmeCertificates> acme = Optional.empty();
    private List<ListenerCertificates.Entry> followed = List.of();
    private List<String> domains = List.of();
    private List<Credential> uploaded = List.of();
    private List<Credential> issued = List.of();
    private CertificateWatch.Registration warnings = () -> {};

    /** Hands {@code serve} what is stored at once, and all of it again at each change. Contacts no authority. */
    public StoredCertificates(Services services, Consumer<List<Credential>> serve) {
        this.services = services;
        this.serve = serve;
        follow(ListenerCertificates.entries(services.database().pool()));
    }

    /** For when the ports are open, because the authority calls back. */
    public void start() {
        acme.ifPresent(certificates -> certificates.start(INTERVAL));
        ScheduledFuture<?> unused = looks.scheduleWithFixedDelay(
                this::look, INTERVAL.toMillis(), INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    public boolean answersChallenge(ServerExchange exchange) {
        return acme.filter(certificates -> certificates.answersChallenge(exchange))
                .isPresent();
    }

    private synchronized void look() {
        try {
            List<ListenerCertificates.Entry> entries =
                    ListenerCertificates.entries(services.database().pool());
            if (!entries.equals(followed) && !looks.isShutdown() && follow(entries)) {
                acme.ifPresent(certificates -> certificates.start(INTERVAL));
            }
        } catch (StoreUnavailableException reportedByThePool) {
            // What is served stays.
        } catch (RuntimeException e) {
            LOG.severe("A stored certificate cannot be served: " + e.getMessage());
        }
    }

    /** True if the names to order have changed. */
    private boolean follow(List<ListenerCertificates.Entry> entries) {
        AcmeSettings wanted = services.settings()
                .certificates()
                .authority()
                .with(entries.stream()
                        .filter(ListenerCertificates.Entry::isOrder)
                        .map(ListenerCertificates.Entry::name)
                        .toList());
        List<Credential> read = entries.stream()
                .filter(entry -> !entry.isOrder())
                .flatMap(entry -> ListenerCertificates.in(services.database()).credential(entry).stream())
                .toList();
        boolean changed = !wanted.domains().equals(domains);
        if (changed) {
            acme.ifPresent(AcmeCertificates::close);
            acme = Optional.empty();
            // The new one hands them over one by one, and none may be missing in between.
            List<Credential> before = issuedFor(wanted.domains());
            serveIssued(before);
            acme = Optional.of(wanted)
                    .filter(any -> !any.domains().isEmpty())
                    .map(settings -> new AcmeCertificates(
                            settings,
                            services.database(),
                            services.keys().certificateWatch(),
                            services.clock(),
                            latest -> serveIssued(Stream.concat(latest.stream(), before.stream())
                                    .distinct()
                                    .toList())));
            domains = wanted.domains();
        }
        followed = entries;
        synchronized (serving) {
            serve.accept(Stream.concat(read.stream(), issued.stream()).toList());
            uploaded = read;
        }
        warnings.close();
        warnings = services.keys()
                .certificateWatch()
                .watch(
                        "the listeners, uploaded",
                        () -> read.stream().map(Credential::certificate).toList());
        return changed;
    }

    private List<Credential> issuedFor(List<String> names) {
        synchronized (serving) {
            return issued.stream()
                    .filter(credential -> names.containsAll(Certificates.hostNames(credential.certificate())))
                    .toList();
        }
    }

    private void serveIssued(List<Credential> credentials) {
        synchronized (serving) {
            serve.accept(Stream.concat(uploaded.stream(), credentials.stream()).toList());
            issued = credentials;
        }
    }

    @Override
    public void close() {
        looks.shutdownNow();
        synchronized (this) {
            acme.ifPresent(AcmeCertificates::close);
            warnings.close();
        }
    }
}

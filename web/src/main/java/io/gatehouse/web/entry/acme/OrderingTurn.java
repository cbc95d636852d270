package io.gatehouse.web.entry.acme;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.acme.AcmeStore;
import io.gatehouse.persistence.acme.AcmeStore.Entry;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shredzone.acme4j.exception.AcmeException;

/** Orders the certificate that is due first, unless another node is ordering, and stores what came of it. */
final class OrderingTurn implements Runnable {
    private static final Logger LOG = Logger.getLogger(OrderingTurn.class.getName());

    private final String name = Secrets.randomText(12);
    private final AcmeStore store;
    private final List<String> domains;
    private final Authority authority;
    private final Clock clock;

    OrderingTurn(AcmeStore store, List<String> domains, Authority authority, Clock clock) {
        this.store = store;
        this.domains = domains;
        this.authority = authority;
        this.clock = clock;
    }

    Optional<Entry> firstDue(List<Entry> entries) {
        return entries.stream()
                .filter(entry ->
                        domains.contains(entry.domain()) && !entry.due().isAfter(clock.instant()))
                .findFirst();
    }

    /** To be called every few seconds while it runs. */
    void keep() {
        store.keepTurn(name);
    }

    @Override
    public void run() {
        try {
            if (store.takeTurn(name)) {
                // Read again, because the node before may just have finished.
                firstDue(store.entries()).ifPresent(this::order);
                store.endTurn(name);
            }
        } catch (StoreUnavailableException reportedByThePool) {
            // The turn ends by itself.
        } catch (RuntimeException | LinkageError e) {
            // Nobody asks the task for its result.
            LOG.log(Level.SEVERE, "Ordering a certificate has failed.", e);
        }
    }

    private void order(Entry entry) {
        String domain = entry.domain();
        int attempt = entry.attempts() + 1;
        store.beginAttempt(domain, OrderTimes.retry(attempt, Optional.empty(), clock.instant()));
        try {
            Credential issued =
                    authority.order(domain, store.accountKey(), answer -> store.offerChallenge(domain, answer));
            X509Certificate leaf = issued.certificate();
            Instant renewal = OrderTimes.renewal(Certificates.start(leaf), Certificates.end(leaf), clock.instant());
            if (!renewal.isAfter(clock.instant())) {
                throw new AcmeException("By this node's clock the new certificate has expired already");
            }
            store.succeeded(domain, issued, renewal);
            LOG.info("The certificate for " + domain + " has been issued. It will be renewed at " + renewal + ".");
        } catch (InterruptedException stopped) {
            store.failed(domain, OrderTimes.retry(attempt, Optional.empty(), clock.instant()));
        } catch (AcmeException | RuntimeException e) {
            Instant now = clock.instant();
            Instant retry = OrderTimes.retry(attempt, authority.retryAfter(), now);
            LOG.warning("No certificate for " + domain + " came from " + store.directory() + ": " + reason(e)
                    + ". The next attempt is at " + retry + ".");
            store.failed(domain, retry);
            authority.retryAfter().ifPresent(time -> store.pauseUntil(OrderTimes.pauseOfOthers(time, now)));
        }
    }

    /** On one line, because the authority's words may quote any web server. */
    private static String reason(Exception failure) {
        return (failure.getMessage() + (failure.getCause() == null ? "" : " (" + failure.getCause() + ")"))
                .replaceAll("\\p{Cntrl}", " ");
    }
}

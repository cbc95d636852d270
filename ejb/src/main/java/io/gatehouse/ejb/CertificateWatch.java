package io.gatehouse.ejb;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.Instances;
import io.gatehouse.keybox.store.Inventory;
import io.gatehouse.keybox.store.Keybox;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Knows the certificates that a node depends on, and says in the log, once a day, which of them are about to expire. */
public final class CertificateWatch {
    private static final Logger LOG = Logger.getLogger(CertificateWatch.class.getName());
    private static final Duration REMINDER = Duration.ofDays(1);
    private static final Duration KEYBOX_INTERVAL = Duration.ofHours(1);

    /** Ends the watch over some certificates. */
    public interface Registration extends AutoCloseable {
        @Override
        void close();
    }

    private final Path home;
    private final Duration period;
    private final Clock clock;
    private final Map<Object, Supplier<List<ExpiringCertificate>>> inUse = new ConcurrentHashMap<>();
    private final Map<ExpiringCertificate, Instant> warned = new HashMap<>();
    private final Set<X509Certificate> renewing = ConcurrentHashMap.newKeySet();
    private volatile Optional<Function<String, X509Certificate>> served = Optional.empty();
    private volatile Instant nextLook = Instant.MIN;

    public CertificateWatch(Path home, Duration period, Clock clock) {
        this.home = home;
        this.period = period;
        this.clock = clock;
    }

    /** The gateway's own listeners say how they choose. */
    public void servedBy(Function<String, X509Certificate> listeners) {
        served = Optional.of(listeners);
    }

    /** What a client gets that asks for this host; nothing on a container's listeners. */
    public Optional<X509Certificate> servedFor(String host) {
        return served.map(listeners -> listeners.apply(host));
    }

    public Registration watch(String where, Supplier<List<X509Certificate>> certificates) {
        Object key = new Object();
        inUse.put(
                key,
                () -> certificates.get().stream()
                        .map(each -> new ExpiringCertificate(where, each))
                        .toList());
        nextLook = Instant.MIN;
        return () -> inUse.remove(key);
    }

    /** For one that is renewed by itself. It may never last the warning period, so only its last quarter counts. */
    public Registration watchRenewing(String where, X509Certificate certificate) {
        renewing.add(certificate);
        Registration watching = watch(where, () -> List.of(certificate));
        return () -> {
            watching.close();
            renewing.remove(certificate);
        };
    }

    /** Those in use and those in the keybox, the first to expire first. */
    public List<ExpiringCertificate> all() {
        return Stream.concat(
                        inUse.values().stream().flatMap(source -> source.get().stream()),
                        new Instances(home).names().stream().flatMap(this::inKeybox))
                .distinct()
                .sorted(Comparator.comparing(ExpiringCertificate::notAfter).thenComparing(ExpiringCertificate::where))
                .toList();
    }

    private Stream<ExpiringCertificate> inKeybox(String instance) {
        try {
            return new Inventory(Keybox.open(home, instance))
                    .entries(LOG::warning).stream()
                            .flatMap(entry -> entry.certificate().stream()
                                    .map(each -> new ExpiringCertificate(
                                            "keybox:" + instance + "/" + entry.slot() + "/" + entry.label(), each)));
        } catch (KeyboxException e) {
            LOG.warning("The keybox '" + instance + "' cannot be read: " + e.getMessage());
            return Stream.empty();
        }
    }

    public List<ExpiringCertificate> expiring() {
        Instant now = clock.instant();
        return all().stream()
                .filter(each -> each.notAfter().isBefore(now.plus(period)))
                .filter(each -> !renewing.contains(each.certificate())
                        || each.notAfter().isBefore(now.plus(each.lifetime().dividedBy(4))))
                .toList();
    }

    /** Each hour, and when a configuration has brought certificates. */
    boolean isDue() {
        return !clock.instant().isBefore(nextLook);
    }

    synchronized void warn() {
        Instant now = clock.instant();
        nextLook = now.plus(KEYBOX_INTERVAL);
        warned.values().removeIf(time -> !now.isBefore(time.plus(REMINDER)));
        for (ExpiringCertificate each : expiring()) {
            if (warned.putIfAbsent(each, now) == null) {
                LOG.warning("The certificate " + Subjects.textOf(each.certificate()) + " (" + each.where() + ") "
                        + (each.notAfter().isBefore(now) ? "expired" : "expires") + " at " + each.notAfter() + ".");
            }
        }
    }
}

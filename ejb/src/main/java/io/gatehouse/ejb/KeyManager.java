package io.gatehouse.ejb;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pkcs11.TokenProvider;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.persistence.keys.KeyPurpose;
import io.gatehouse.persistence.keys.KeyRing;
import io.gatehouse.persistence.keys.KeySchedule;
import io.gatehouse.persistence.keys.RotatingKeys;
import io.gatehouse.persistence.keys.SharedKey;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedExecutorService;
import jakarta.enterprise.concurrent.ManagedScheduledExecutorService;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.ConfigProvider;

/** Holds the keys that all nodes share, rotates them, and warns of expiring certificates. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class KeyManager {
    /** The setting that tells which certificate the container's listeners have. The gateway's own tell of theirs. */
    public static final String LISTENER_CERTIFICATE = "gatehouse.listener-certificate";

    private static final Logger LOG = Logger.getLogger(KeyManager.class.getName());

    @EJB
    Installation installation;

    @Resource
    ManagedScheduledExecutorService scheduler;

    @Resource
    ManagedExecutorService executor;

    private Future<?> look = CompletableFuture.completedFuture(null);
    private KeyRing ring;
    private KeySchedule schedule;
    private RotatingKeys rotating;
    private CertificateWatch certificates;
    private SealingKey sessionKey;
    private SealingKey userDataKey;
    private ScheduledFuture<?> rounds;
    private boolean failing;

    @PostConstruct
    void start() {
        ring = installation.database().keys();
        schedule = installation.settings().keySchedule();
        rotating = new RotatingKeys(ring, schedule, Clock.systemUTC());
        sessionKey = rotating.newSessionKey();
        userDataKey = installation.database().userDataKey();
        certificates =
                new CertificateWatch(installation.settings().home(), schedule.certificateWarning(), Clock.systemUTC());
        certificates.watch(
                "the shared signing key", () -> List.of(rotating.signer().certificate()));
        ConfigProvider.getConfig()
                .getOptionalValue(LISTENER_CERTIFICATE, String.class)
                .filter(any -> !installation.settings().listeners().own())
                .ifPresent(written -> {
                    List<X509Certificate> chain = KeyReferences.parse(written, Path.of(""), KeyAccess.ofProcess())
                            .chain();
                    certificates.watch("the listeners", () -> chain);
                });
        rounds = scheduler.scheduleWithFixedDelay(this::round, 1, 1, TimeUnit.SECONDS);
    }

    /** The keys in use, for callers that ask on every request: it spares them the container's interception. */
    public RotatingKeys rotating() {
        return rotating;
    }

    /** Signs tokens unless an assembler names another key. */
    public Credential signer() {
        return rotating.signer();
    }

    public List<X509Certificate> verifierCertificates() {
        return rotating.verifierCertificates();
    }

    /** Secrets of 32 bytes: the one to encrypt with, then all others that decrypt. The same list until they change. */
    public List<byte[]> urlKeys() {
        return rotating.urlKeys();
    }

    /** Seals session attributes, and keys the hashes of session identifiers. */
    public SealingKey sessionKey() {
        return sessionKey;
    }

    public SealingKey userDataKey() {
        return userDataKey;
    }

    /** As the database has them now. */
    public List<SharedKey> sharedKeys() {
        return Stream.of(KeyPurpose.values())
                .flatMap(purpose -> ring.list(purpose, Instant.now()).stream())
                .toList();
    }

    /** Publishes a new key, which all nodes use once the publication time is over. Asking twice makes one key. */
    public SharedKey rotate(KeyPurpose purpose) {
        return ring.rotate(purpose, Clock.systemUTC(), schedule.publication());
    }

    public CertificateWatch certificateWatch() {
        return certificates;
    }

    /** Those of the listeners, the signers, the configuration and the keybox. The first to expire comes first. */
    public List<ExpiringCertificate> certificates() {
        return certificates.all();
    }

    /** Those of {@link #certificates()} that end within the warning period. */
    public List<ExpiringCertificate> expiringCertificates() {
        return certificates.expiring();
    }

    private void round() {
        try {
            rotating.refresh();
            failing = false;
        } catch (RuntimeException e) {
            LOG.log(failing ? Level.FINE : Level.WARNING, "The shared keys stay as they are: " + e.getMessage());
            failing = true;
        }
        // On another thread, because an HSM that hangs must not hold up the rotation.
        if (look.isDone() && certificates.isDue()) {
            look = executor.submit(this::lookAtCertificates);
        }
    }

    private void lookAtCertificates() {
        try {
            certificates.warn();
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "The certificates cannot be checked.", e);
        }
    }

    @PreDestroy
    void stop() {
        rounds.cancel(false);
        TokenProvider.uninstall();
    }
}

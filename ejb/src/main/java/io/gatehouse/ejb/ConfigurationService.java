package io.gatehouse.ejb;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.configuration.ConfigSource;
import io.gatehouse.ejb.configuration.FolderSource;
import io.gatehouse.ejb.configuration.RevisionSource;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.persistence.audit.AuditEvent;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedScheduledExecutorService;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Loads the configuration, from a folder or from the database, and loads it again whenever it changes. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class ConfigurationService {
    private static final Logger LOG = Logger.getLogger(ConfigurationService.class.getName());

    @EJB
    Installation installation;

    @Resource
    ManagedScheduledExecutorService scheduler;

    private @Nullable ScheduledFuture<?> schedule;
    private volatile @Nullable ConfigSource source;
    private volatile @Nullable RunningGateway gateway;
    private volatile @Nullable Revisions revisions;
    private volatile String fault = "";
    private volatile @Nullable AuthConfig auth;

    /** Hands over the first configuration before it returns, or throws. A later fault is logged and changes nothing. */
    public synchronized void follow(RunningGateway running, Consumer<GatewayConfig> putIntoService) {
        Consumer<GatewayConfig> activate = putIntoService.andThen(config -> auth = config.auth());
        ProcessSettings settings = installation.settings();
        ConfigLoader loader = new ConfigLoader(
                running.catalog(), settings.variables(), settings.certificates().connectors());
        ConfigSource chosen = settings.configFolder().isPresent()
                ? new FolderSource(settings.configFolder().get(), loader, activate)
                : new RevisionSource(
                        revisions(), settings.home().resolve(".revisions-" + settings.adminPort()), loader, activate);
        source = chosen;
        chosen.load();
        gateway = running;
        long millis = settings.pollInterval().toMillis();
        schedule =
                scheduler.scheduleWithFixedDelay(() -> reloadIfChanged(chosen), millis, millis, TimeUnit.MILLISECONDS);
    }

    private synchronized void reloadIfChanged(ConfigSource followed) {
        try {
            if (followed.hasChanged()) {
                String warnings = followed.load().report();
                fault = "";
                LOG.info("The configuration was reloaded." + (warnings.isEmpty() ? "" : "\n" + warnings));
            }
        } catch (RuntimeException e) {
            fault = String.valueOf(e.getMessage());
            LOG.severe("The changed configuration is refused; the running one stays.\n" + fault);
        }
    }

    /** Activates the files here and, within a poll interval, on every other node. Returns the new revision's number. */
    public synchronized int publish(int base, AuditEvent.Actor author, String comment, ConfigFiles files) {
        int number = revisionSource().publish(base, author, comment, files);
        fault = "";
        LOG.info("Revision " + number + " is active.");
        return number;
    }

    /** Refuses while files rule. */
    public RevisionSource revisionSource() {
        if (source instanceof RevisionSource following) {
            return following;
        }
        throw new InvalidValueException(
                "This gateway runs from a folder of files, so the console cannot change its configuration.");
    }

    /** Nothing unless files rule. */
    public synchronized Optional<ConfigFiles> folderContent() {
        return source instanceof FolderSource folder ? Optional.of(folder.files()) : Optional.empty();
    }

    public Revisions revisions() {
        Revisions known = revisions;
        if (known == null) {
            known = Revisions.of(installation.database());
            revisions = known;
        }
        return known;
    }

    public RunningGateway gateway() {
        return Optional.ofNullable(gateway)
                .orElseThrow(() -> new InvalidValueException("The gateway is still starting."));
    }

    /** Of the configuration in service; nothing while the gateway starts. */
    public Optional<AuthConfig> auth() {
        return Optional.ofNullable(auth);
    }

    /** The number of the revision in service here; 0 while files rule. */
    public int revision() {
        return requireNonNull(source).revision();
    }

    /** Why the latest configuration is not in service here; empty if it is. */
    public String fault() {
        return fault;
    }

    @PreDestroy
    synchronized void stop() {
        if (schedule != null) {
            schedule.cancel(false);
        }
        if (source != null) {
            source.close();
        }
    }
}

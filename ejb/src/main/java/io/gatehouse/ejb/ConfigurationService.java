package io.gatehouse.ejb;

import io.gatehouse.config.declaration.Catalog;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedScheduledExecutorService;
import java.nio.file.Path;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Loads the configuration, and loads it again whenever its files change. */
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

    /** Hands over the first configuration before it returns, or throws. A later fault is logged and changes nothing. */
    public synchronized void follow(Catalog catalog, Consumer<GatewayConfig> activate) {
        ProcessSettings settings = installation.settings();
        Path folder = settings.configFolder()
                .orElseThrow(() -> new IllegalStateException("Set gatehouse.config to a configuration folder."));
        ConfigLoader loader = new ConfigLoader(catalog, settings.variables());
        FolderWatch watch = new FolderWatch(folder);
        load(loader, folder, watch, activate);
        schedule = scheduler.scheduleWithFixedDelay(
                () -> {
                    try {
                        if (watch.hasSettledAfterChange()) {
                            String warnings =
                                    load(loader, folder, watch, activate).report();
                            LOG.info("The configuration was reloaded." + (warnings.isEmpty() ? "" : "\n" + warnings));
                        }
                    } catch (RuntimeException e) {
                        LOG.severe("The changed configuration is refused; the running one stays.\n" + e.getMessage());
                    }
                },
                settings.pollInterval().toMillis(),
                settings.pollInterval().toMillis(),
                TimeUnit.MILLISECONDS);
    }

    private static LoadResult load(
            ConfigLoader loader, Path folder, FolderWatch watch, Consumer<GatewayConfig> activate) {
        LoadResult result = loader.load(folder);
        watch.alsoWatch(result.files());
        activate.accept(result.config().orElseThrow(() -> new IllegalStateException(result.report())));
        return result;
    }

    @PreDestroy
    synchronized void stop() {
        if (schedule != null) {
            schedule.cancel(false);
        }
    }
}

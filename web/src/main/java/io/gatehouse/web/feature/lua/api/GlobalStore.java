package io.gatehouse.web.feature.lua.api;

import io.gatehouse.config.model.WebApp;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.scripts.ScriptEntry;
import io.gatehouse.persistence.scripts.ScriptStore;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.component.Threads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One application's global store on this node. It removes expired entries and tells the scripts that listen. */
public final class GlobalStore implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(GlobalStore.class.getName());
    private static final int CAPACITY = 100_000;
    private static final int BATCH = 100;

    /** The strings are bytes. */
    @FunctionalInterface
    public interface Listener {
        void expired(String name, Object value, String store);
    }

    private final Services services;
    private final String application;
    private final Map<String, Listener> listeners = new ConcurrentHashMap<>();
    private final ScheduledExecutorService reaper =
            Executors.newSingleThreadScheduledExecutor(Threads.named("script-store"));
    private volatile @Nullable ScriptStore entries;
    private boolean reaping;

    private GlobalStore(Services services, String application) {
        this.services = services;
        this.application = application;
    }

    public static GlobalStore of(Setup setup) {
        String application = setup.context().webApp().contextParameters().get(WebApp.APPLICATION_ID);
        GlobalStore store =
                setup.shared(application, GlobalStore.class, () -> new GlobalStore(setup.services(), application));
        setup.onActivation(store::startReaping);
        return store;
    }

    /** For as long as the configuration is in service. On a reload, a filter's listener replaces its predecessor. */
    public void listen(Setup setup, Listener listener) {
        String filter = setup.key();
        setup.onActivation(() -> listeners.put(filter, listener));
        setup.<AutoCloseable>closedWithConfiguration(() -> listeners.remove(filter, listener));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own faults and ends with the executor.
    private synchronized void startReaping() {
        if (!reaping) {
            reaping = true;
            long seconds = services.settings().reaperInterval().toSeconds();
            reaper.scheduleWithFixedDelay(this::reap, seconds, seconds, TimeUnit.SECONDS);
        }
    }

    private void reap() {
        try {
            List<ScriptEntry> expired;
            do {
                expired = entries().takeExpired(BATCH);
                expired.forEach(this::announce);
            } while (!expired.isEmpty() && !reaper.isShutdown());
            entries().recount();
        } catch (RuntimeException e) {
            LOG.log(
                    e instanceof StoreUnavailableException ? Level.FINE : Level.SEVERE,
                    "Reaping the global store failed.",
                    e);
        }
    }

    private void announce(ScriptEntry entry) {
        for (Listener listener : listeners.values()) {
            listener.expired(
                    entry.name().attribute(),
                    StoreObject.valueOf(entry),
                    entry.name().store());
        }
    }

    /** Opened late, so that a configuration loads while the database is down. */
    ScriptStore entries() {
        ScriptStore opened = entries;
        return opened == null ? open() : opened;
    }

    private synchronized ScriptStore open() {
        if (entries == null) {
            GatewayDatabase database = services.database();
            ScriptStore opened = new ScriptStore(
                    database.pool(), database.keys().dataKey("script-store"), application, services.clock(), CAPACITY);
            opened.recount();
            entries = opened;
        }
        return entries;
    }

    long now() {
        return services.clock().millis();
    }

    @Override
    public void close() {
        reaper.shutdown();
    }
}

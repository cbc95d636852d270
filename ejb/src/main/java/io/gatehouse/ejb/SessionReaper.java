package io.gatehouse.ejb;

import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.keys.DataKeyRetirement;
import io.gatehouse.persistence.session.SessionStore;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedScheduledExecutorService;
import java.time.Clock;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Removes expired sessions from every store in use, in batches. Stores refuse them whether reaped or not.
 * Then it retires the keys that no stored data needs any more.
 */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class SessionReaper {
    private static final Logger LOG = Logger.getLogger(SessionReaper.class.getName());
    private static final int BATCH_SIZE = 500;

    @EJB
    Installation installation;

    @Resource
    ManagedScheduledExecutorService scheduler;

    private final Set<SessionStore> recovering = new HashSet<>();
    private volatile Supplier<Collection<SessionStore>> stores = List::of;
    private volatile Runnable pace = () -> {};
    private DataKeyRetirement oldKeys;
    private ScheduledFuture<?> schedule;

    @PostConstruct
    void start() {
        oldKeys = new DataKeyRetirement(installation.database().keys(), Clock.systemUTC());
        long seconds = installation.settings().reaperInterval().toSeconds();
        schedule = scheduler.scheduleWithFixedDelay(this::reapAll, seconds, seconds, TimeUnit.SECONDS);
    }

    /**
     * The stores in use change with the configuration, so they are asked for in each round.
     *
     * @param afterBatch may wait, so that ends do not come faster than they can be passed on
     */
    public void reap(Supplier<Collection<SessionStore>> storesInUse, Runnable afterBatch) {
        pace = afterBatch;
        stores = storesInUse;
    }

    private void reapAll() {
        Collection<SessionStore> current = stores.get();
        recovering.retainAll(current);
        for (SessionStore store : current) {
            try {
                reapOne(store);
            } catch (RuntimeException e) {
                recovering.add(store);
                LOG.log(e instanceof StoreUnavailableException ? Level.FINE : Level.SEVERE, "Reaping failed.", e);
            }
        }
        try {
            oldKeys.run(current);
        } catch (RuntimeException e) {
            LOG.log(
                    e instanceof StoreUnavailableException ? Level.FINE : Level.WARNING,
                    "Former keys stay for now: " + e.getMessage());
        }
    }

    private void reapOne(SessionStore store) {
        if (recovering.contains(store)) {
            // After an outage, time stamps that wait in a write-behind queue get one round to arrive.
            store.findById("");
            recovering.remove(store);
            return;
        }
        while (!Thread.currentThread().isInterrupted() && store.reap(BATCH_SIZE) > 0) {
            pace.run();
        }
    }

    @PreDestroy
    void stop() {
        schedule.cancel(true);
    }
}

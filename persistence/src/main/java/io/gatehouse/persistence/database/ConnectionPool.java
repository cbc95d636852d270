package io.gatehouse.persistence.database;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** Pooled connections that tell a busy database from one that is down, and fail at once for the latter. */
public final class ConnectionPool implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ConnectionPool.class.getName());
    private static final Duration LEAST_CONNECT_WAIT = Duration.ofSeconds(4);
    private static final long EVICTION_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int SHORTEST_WAIT_MILLIS = 250;

    /** How many connections may be open, and how long a caller waits for one of them. */
    public record Limits(int connections, Duration patience) {}

    @FunctionalInterface
    public interface Work<T> {
        T run(Connection connection) throws SQLException;
    }

    private final DatabaseAddress address;
    private final Limits limits;
    private final ServerTimeouts timeouts;
    private final Semaphore places;
    private final HikariDataSource pool = new HikariDataSource();
    private final AtomicBoolean down = new AtomicBoolean();
    private final Semaphore probe = new Semaphore(1);
    private final AtomicLong nextEviction = new AtomicLong(System.nanoTime());

    public ConnectionPool(DatabaseAddress address, Limits limits) {
        this.address = address;
        this.limits = limits;
        this.places = new Semaphore(limits.connections);
        this.timeouts =
                new ServerTimeouts(address.product(), address.socketTimeout().toMillis());
        address.warnings().forEach(LOG::warning);
        pool.setPoolName("gatehouse " + address);
        pool.setDataSource(new Connections(address.dataSource()::getConnection, timeouts::setForSession));
        pool.setMaximumPoolSize(limits.connections);
        pool.setMinimumIdle(1);
        pool.setIdleTimeout(60_000);
        pool.setConnectionTimeout(SHORTEST_WAIT_MILLIS);
        pool.setValidationTimeout(2000);
        pool.setInitializationFailTimeout(-1);
        pool.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
    }

    public DatabaseAddress address() {
        return address;
    }

    /** Every failure of the database becomes a {@link StoreUnavailableException}. */
    public <T> T call(Work<T> work) {
        // While the database is down, one caller at a time finds out whether it is back.
        boolean probing = down.get();
        if (probing && !probe.tryAcquire()) {
            throw new StoreUnavailableException("The database " + address + " is down.");
        }
        try {
            return inPlace(work);
        } finally {
            if (probing) {
                probe.release();
            }
        }
    }

    /** Whether the database answers and takes writes. */
    public boolean isWritable() {
        try {
            if (call(connection -> ServerState.isWritable(connection, address.product()))) {
                return true;
            }
            leaveStandby();
            return false;
        } catch (StoreUnavailableException e) {
            return false;
        }
    }

    /** After a failover the address leads to the new primary, but open connections stay with the old one. */
    private void leaveStandby() {
        long due = nextEviction.get();
        long now = System.nanoTime();
        if (now - due >= 0 && nextEviction.compareAndSet(due, now + EVICTION_PAUSE_NANOS)) {
            LOG.warning("The database " + address + " takes no writes. Connecting anew, in case it has moved.");
            pool.getHikariPoolMXBean().softEvictConnections();
        }
    }

    private <T> T inPlace(Work<T> work) {
        takePlace();
        try (Connection connection = connect()) {
            boolean begun = timeouts.beginIfBehindPooler(connection);
            T result = work.run(connection);
            if (begun) {
                connection.commit();
            }
            if (down.getAndSet(false)) {
                LOG.info("The database " + address + " is back.");
            }
            return result;
        } catch (SQLException e) {
            if (ServerState.isOutage(e) && !down.getAndSet(true)) {
                LOG.warning("The database " + address + " is down: " + e.getMessage());
                pool.getHikariPoolMXBean().softEvictConnections();
            } else if (ServerState.isRefusedWrite(e)) {
                leaveStandby();
            }
            throw new StoreUnavailableException("The database " + address + " failed: " + e.getMessage(), e);
        } finally {
            places.release();
        }
    }

    private void takePlace() {
        try {
            if (!places.tryAcquire(limits.patience.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new StoreUnavailableException("All " + limits.connections + " connections to " + address
                        + " were in use for " + limits.patience.toMillis() + " ms.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreUnavailableException("Interrupted while waiting for a connection.", e);
        }
    }

    private Connection connect() throws SQLException {
        long start = System.nanoTime();
        while (true) {
            try {
                return pool.getConnection();
            } catch (SQLTransientConnectionException e) {
                // Without a cause nothing has failed: the new connection is merely not ready yet.
                Throwable cause = e.getCause();
                String reason = cause == null ? "no answer" : cause.getMessage();
                Duration waited = Duration.ofNanos(System.nanoTime() - start);
                boolean late =
                        waited.compareTo(LEAST_CONNECT_WAIT) > 0 && waited.compareTo(address.socketTimeout()) > 0;
                // If the database is really down, those who hold a connection will find out.
                boolean busy = pool.getHikariPoolMXBean().getActiveConnections() > 0
                        || (cause instanceof SQLException refusal && ServerState.isFull(refusal));
                if (!busy && (cause != null || late)) {
                    throw new SQLException(reason, "08001", e);
                }
                if (late && waited.compareTo(limits.patience) > 0) {
                    throw new StoreUnavailableException(
                            "The database " + address + " grants no further connection: " + reason, e);
                }
            }
        }
    }

    @Override
    public void close() {
        pool.close();
    }
}

package io.gatehouse.persistence.database;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;

/** Pooled connections that tell a busy database from one that is down, and fail at once for the latter. */
public final class ConnectionPool implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ConnectionPool.class.getName());
    private static final long CONNECT_NANOS = TimeUnit.SECONDS.toNanos(4);
    private static final int SHORTEST_WAIT_MILLIS = 250;

    /** How many connections may be open, and how long a caller waits for one of them. */
    public record Limits(int connections, Duration patience) {}

    @FunctionalInterface
    public interface Work<T> {
        T run(Connection connection) throws SQLException;
    }

    private final DatabaseAddress address;
    private final Limits limits;
    private final Semaphore places;
    private final HikariDataSource pool = new HikariDataSource();
    private final AtomicBoolean down = new AtomicBoolean();
    private final Semaphore probe = new Semaphore(1);

    public ConnectionPool(DatabaseAddress address, Limits limits) {
        this.address = address;
        this.limits = limits;
        this.places = new Semaphore(limits.connections);
        pool.setPoolName("gatehouse " + address);
        pool.setDataSource(address.dataSource());
        pool.setMaximumPoolSize(limits.connections);
        pool.setMinimumIdle(1);
        pool.setIdleTimeout(60_000);
        pool.setConnectionTimeout(SHORTEST_WAIT_MILLIS);
        pool.setValidationTimeout(1000);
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

    private <T> T inPlace(Work<T> work) {
        takePlace();
        try (Connection connection = connect()) {
            T result = work.run(connection);
            if (down.getAndSet(false)) {
                LOG.info("The database " + address + " is back.");
            }
            return result;
        } catch (SQLException e) {
            if (isOutage(e) && !down.getAndSet(true)) {
                LOG.warning("The database " + address + " is down: " + e.getMessage());
                pool.getHikariPoolMXBean().softEvictConnections();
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
        long deadline = System.nanoTime() + CONNECT_NANOS;
        while (true) {
            try {
                return pool.getConnection();
            } catch (java.sql.SQLTransientConnectionException e) {
                // Without a cause nothing has failed: the new connection is merely not ready yet.
                if (e.getCause() != null || System.nanoTime() - deadline > 0) {
                    throw new SQLException(
                            e.getCause() == null ? "no answer" : e.getCause().getMessage(), "08001", e);
                }
            }
        }
    }

    private static boolean isOutage(SQLException e) {
        String state = requireNonNullElse(e.getSQLState(), "");
        return state.startsWith("08") || state.startsWith("57P");
    }

    @Override
    public void close() {
        pool.close();
    }
}

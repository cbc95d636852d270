package io.gatehouse.persistence.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Hears of changes on one LISTEN/NOTIFY channel, and knows whether it may have missed any. */
public final class ChangeFeed implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ChangeFeed.class.getName());
    private static final int HEARTBEAT_MILLIS = 200;
    private static final long TRUST_NANOS = TimeUnit.MILLISECONDS.toNanos(800);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    public interface Listener {
        void changed(String id);

        /** Anything may have changed. */
        void missedChanges();
    }

    private final DatabaseAddress address;
    private final String channel;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final Thread thread = new Thread(this::run, "gatehouse-change-feed");
    private volatile long trustedUntil = System.nanoTime();
    private volatile boolean closed;

    public ChangeFeed(DatabaseAddress address, String channel) {
        this.address = address;
        this.channel = channel;
        thread.setDaemon(true);
        thread.start();
    }

    /** The listeners of all nodes hear of these ids when the connection's transaction commits. */
    public static void announce(Connection connection, String channel, List<String> ids) throws SQLException {
        try (PreparedStatement notify = connection.prepareStatement("SELECT pg_notify(?, id) FROM unnest(?) id")) {
            notify.setString(1, channel);
            notify.setArray(2, connection.createArrayOf("text", ids.toArray()));
            notify.execute();
        }
    }

    public void subscribe(Listener listener) {
        listeners.add(listener);
    }

    public void unsubscribe(Listener listener) {
        listeners.remove(listener);
    }

    /** Whether every change committed more than 0.8 seconds ago has been passed on. */
    public boolean isCurrent() {
        return System.nanoTime() - trustedUntil < 0;
    }

    private void run() {
        boolean failedBefore = false;
        while (!closed) {
            try (Connection connection = address.dataSource().getConnection();
                    Statement statement = connection.createStatement()) {
                statement.execute("LISTEN " + channel);
                proveDelivery(connection.unwrap(PGConnection.class));
                listeners.forEach(Listener::missedChanges);
                failedBefore = false;
                listen(statement, connection.unwrap(PGConnection.class));
            } catch (SQLException | StoreUnavailableException e) {
                trustedUntil = System.nanoTime();
                LOG.log(
                        failedBefore ? Level.FINE : Level.WARNING,
                        "Changes in " + address + " cannot be followed: " + e.getMessage());
                failedBefore = true;
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }

    /** Behind a pooler in transaction mode LISTEN succeeds and then hears nothing from others. */
    private void proveDelivery(PGConnection connection) throws SQLException {
        try (Connection other = address.dataSource().getConnection()) {
            announce(other, channel, List.of(""));
        }
        if (connection.getNotifications(2000).length == 0) {
            throw new SQLException("notifications do not arrive");
        }
    }

    private void listen(Statement statement, PGConnection connection) throws SQLException {
        while (!closed) {
            long asked = System.nanoTime();
            // Notifications that were pending arrive before this answer.
            statement.execute("");
            deliver(connection.getNotifications());
            trustedUntil = asked + TRUST_NANOS;
            deliver(connection.getNotifications(HEARTBEAT_MILLIS));
        }
    }

    private void deliver(PGNotification[] notifications) {
        for (PGNotification notification : notifications) {
            listeners.forEach(listener -> listener.changed(notification.getParameter()));
        }
    }

    @Override
    public void close() {
        closed = true;
        trustedUntil = System.nanoTime();
        LockSupport.unpark(thread);
    }
}

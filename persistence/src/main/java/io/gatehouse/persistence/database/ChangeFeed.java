package io.gatehouse.persistence.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Hears of changes on one LISTEN/NOTIFY channel, and knows whether it may have missed any. */
public final class ChangeFeed implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ChangeFeed.class.getName());
    private static final int HEARTBEAT_MILLIS = 200;
    private static final long TRUST_NANOS = TimeUnit.MILLISECONDS.toNanos(800);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long POOLER_RETRY_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final String TRIAL_CHANNEL = "gatehouse_trial";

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
            long pause = RETRY_NANOS;
            try (Connection connection = address.dataSource().getConnection();
                    Statement statement = connection.createStatement()) {
                if (Pooler.isInFrontOf(connection) && !carriesNotifications(statement)) {
                    pause = POOLER_RETRY_NANOS;
                    throw new SQLException("its pooler carries no notifications, so the database is asked instead");
                }
                requirePrimary(connection);
                statement.execute("LISTEN " + channel);
                listeners.forEach(Listener::missedChanges);
                failedBefore = false;
                listen(connection);
            } catch (SQLException | StoreUnavailableException e) {
                trustedUntil = System.nanoTime();
                LOG.log(
                        failedBefore ? Level.FINE : Level.WARNING,
                        "Changes in " + address + " cannot be followed: " + e.getMessage());
                failedBefore = true;
                LockSupport.parkNanos(pause);
            }
        }
    }

    /**
     * In transaction mode LISTEN succeeds, and what is announced later goes to whoever then has that server process. So
     * the trial has a quiet channel, and a message that cannot have been waiting.
     */
    private boolean carriesNotifications(Statement statement) throws SQLException {
        String message = UUID.randomUUID().toString();
        statement.execute("LISTEN " + TRIAL_CHANNEL);
        try (Connection other = address.dataSource().getConnection()) {
            announce(other, TRIAL_CHANNEL, List.of(message));
        }
        PGConnection connection = statement.getConnection().unwrap(PGConnection.class);
        for (PGNotification[] heard = connection.getNotifications(2000);
                heard.length > 0;
                heard = connection.getNotifications(2000)) {
            if (Stream.of(heard).map(PGNotification::getParameter).anyMatch(message::equals)) {
                return true;
            }
        }
        return false;
    }

    private void listen(Connection connection) throws SQLException {
        PGConnection postgres = connection.unwrap(PGConnection.class);
        while (!closed) {
            long asked = System.nanoTime();
            // Notifications that were pending arrive before this answer.
            requirePrimary(connection);
            deliver(postgres.getNotifications());
            trustedUntil = asked + TRUST_NANOS;
            deliver(postgres.getNotifications(HEARTBEAT_MILLIS));
        }
    }

    /** A former primary keeps its connections, and has nothing more to tell them. */
    private void requirePrimary(Connection connection) throws SQLException {
        if (!ServerState.isWritable(connection, address.product())) {
            throw new SQLException("it is not the primary");
        }
    }

    private void deliver(PGNotification[] notifications) {
        for (PGNotification notification : notifications) {
            if (!notification.getName().equals(TRIAL_CHANNEL)) {
                listeners.forEach(listener -> listener.changed(notification.getParameter()));
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        trustedUntil = System.nanoTime();
        LockSupport.unpark(thread);
    }
}

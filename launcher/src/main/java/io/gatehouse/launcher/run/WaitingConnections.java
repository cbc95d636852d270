package io.gatehouse.launcher.run;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.glassfish.grizzly.Connection;

/** Bounds the memory and the time of all connections that wait for their client. Grizzly has no limit on their number. */
final class WaitingConnections {
    private final long maxBytes;
    private final long patienceNanos;
    private final LongSupplier nanoTime;

    /** The longest wait first. Its lock guards the total and the fields of every place. */
    private final Set<Place> line = new LinkedHashSet<>();

    private long total;

    WaitingConnections(long maxBytes, Duration patience, LongSupplier nanoTime) {
        this.maxBytes = maxBytes;
        this.patienceNanos = patience.toNanos();
        this.nanoTime = nanoTime;
    }

    /** The connection is not yet in the line. */
    Place placeFor(Connection<?> connection) {
        return new Place(connection);
    }

    private List<Connection<?>> makeRoom(long now) {
        List<Connection<?>> dropped = new ArrayList<>(0);
        while (!line.isEmpty()) {
            Place first = line.iterator().next();
            if (total <= maxBytes && now - first.since < patienceNanos) {
                break;
            }
            first.leave();
            first.dismissed = true;
            dropped.add(first.connection);
        }
        return dropped;
    }

    final class Place {
        private final Connection<?> connection;
        private long since;
        private long bytes;
        private boolean dismissed;

        private Place(Connection<?> connection) {
            this.connection = connection;
        }

        /** Goes to the end of the line. */
        void beginWait(long held) {
            update(held, true);
        }

        /** Stays where it is, so that sending a byte now and then gains no time. */
        void continueWait(long held) {
            update(held, false);
        }

        private void update(long held, boolean anew) {
            List<Connection<?>> dropped;
            synchronized (line) {
                // A read can end after its connection has closed.
                if (dismissed || !connection.isOpen()) {
                    return;
                }
                long now = nanoTime.getAsLong();
                if (anew) {
                    line.remove(this);
                }
                if (line.add(this)) {
                    since = now;
                }
                total += held - bytes;
                bytes = held;
                dropped = makeRoom(now);
            }
            // Unlike terminating, this first sends what is left of the last response.
            dropped.forEach(Connection::closeSilently);
        }

        /** False if it comes too late: the connection is being closed to make room. */
        boolean leave() {
            synchronized (line) {
                line.remove(this);
                total -= bytes;
                bytes = 0;
                return !dismissed;
            }
        }
    }
}

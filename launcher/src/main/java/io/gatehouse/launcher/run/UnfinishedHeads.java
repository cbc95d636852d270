package io.gatehouse.launcher.run;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.filterchain.BaseFilter;
import org.glassfish.grizzly.filterchain.FilterChainContext;
import org.glassfish.grizzly.filterchain.NextAction;

/** Bounds the memory and the time of request heads that never end. Grizzly limits only the size of each. */
final class UnfinishedHeads extends BaseFilter {
    private static final long MAX_BYTES = 32 << 20;
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(60);

    /** About what an open connection costs beyond the bytes that it has sent. */
    private static final int OVERHEAD = 4096;

    private record Head(long since, long bytes) {}

    /** The oldest first. */
    private final Map<Connection<?>, Head> heads = new LinkedHashMap<>();

    private long total;

    /** Stands in front of the HTTP parser, and counts all that goes in. */
    @Override
    public NextAction handleRead(FilterChainContext context) {
        if (context.getMessage() instanceof Buffer bytes) {
            note(context.getConnection(), bytes.remaining()).forEach(Connection::terminateSilently);
        }
        return context.getInvokeAction();
    }

    /** Returns the connections that must make room. */
    private synchronized List<Connection<?>> note(Connection<?> connection, int count) {
        long now = System.nanoTime();
        Head before = heads.get(connection);
        heads.put(
                connection,
                before == null ? new Head(now, OVERHEAD + count) : new Head(before.since, before.bytes + count));
        total += count + (before == null ? OVERHEAD : 0);
        List<Connection<?>> dropped = new ArrayList<>(0);
        for (Iterator<Map.Entry<Connection<?>, Head>> all = heads.entrySet().iterator(); all.hasNext(); all.remove()) {
            Map.Entry<Connection<?>, Head> oldest = all.next();
            if (total <= MAX_BYTES && now - oldest.getValue().since < PATIENCE_NANOS) {
                break;
            }
            total -= oldest.getValue().bytes;
            dropped.add(oldest.getKey());
        }
        return dropped;
    }

    /** For when anything has come out of the parser. */
    synchronized void finished(Connection<?> connection) {
        Head head = heads.remove(connection);
        total -= head == null ? 0 : head.bytes;
    }

    @Override
    public NextAction handleClose(FilterChainContext context) {
        finished(context.getConnection());
        return context.getInvokeAction();
    }
}

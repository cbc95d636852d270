package io.gatehouse.edge.flow;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Messages on their way from one writer to a channel. It tells the writer when to wait, and when the peer does not read. */
public final class Outbox {
    private static final int BYTES_FOR_A_WRITE = 256;

    private final Channel channel;
    private final MemoryBudget.Account account;
    private final long timeoutNanos;
    private final Consumer<IOException> onFailure;
    private final AtomicInteger pending = new AtomicInteger();
    private final Signal signal = new Signal();
    private volatile @Nullable IOException failure;
    // These two belong to the loop.
    private long lastProgress;
    private @Nullable Future<?> stallCheck;

    /** {@code onFailure} runs on the loop when a write has failed, or none has ended for {@code timeout}. */
    public Outbox(Channel channel, MemoryBudget.Account account, Duration timeout, Consumer<IOException> onFailure) {
        this.channel = channel;
        this.account = account;
        this.timeoutNanos = timeout.toNanos();
        this.onFailure = onFailure;
    }

    /** The most that one message should carry just now. */
    public int pieceSize() {
        return Math.min(64 << 10, account.window());
    }

    /** Never waits. The messages are released in any case; {@code afterwards} runs on the loop if all have gone out. */
    public void send(int bytes, List<?> messages, Runnable afterwards) throws IOException {
        IOException cause = failure;
        if (cause != null) {
            messages.forEach(ReferenceCountUtil::release);
            throw cause;
        }
        int cost = bytes + BYTES_FOR_A_WRITE;
        pending.addAndGet(cost);
        account.add(cost);
        if (!Loops.run(channel, () -> write(cost, messages, afterwards))) {
            messages.forEach(ReferenceCountUtil::release);
            throw new ClosedChannelException();
        }
    }

    private void write(int cost, List<?> messages, Runnable afterwards) {
        ChannelFuture last = channel.newSucceededFuture();
        for (int i = 0; i < messages.size(); i++) {
            last = channel.write(messages.get(i));
        }
        channel.flush();
        if (last.isDone()) {
            written(last, cost, afterwards);
            return;
        }
        if (stallCheck == null) {
            lastProgress = System.nanoTime();
            checkForStall();
        }
        last.addListener(result -> written(result, cost, afterwards));
    }

    private void written(Future<?> result, int cost, Runnable afterwards) {
        account.add(-cost);
        lastProgress = System.nanoTime();
        if (pending.addAndGet(-cost) == 0 && stallCheck != null) {
            stallCheck.cancel(false);
            stallCheck = null;
        }
        if (!result.isSuccess()) {
            giveUp(new IOException("The connection is broken.", result.cause()));
            return;
        }
        afterwards.run();
        if (pending.get() <= account.window() / 2) {
            wake();
        }
    }

    private void checkForStall() {
        long left = lastProgress + timeoutNanos - System.nanoTime();
        if (left > 0) {
            stallCheck = channel.eventLoop().schedule(this::checkForStall, left, TimeUnit.NANOSECONDS);
        } else {
            giveUp(new SocketTimeoutException("The peer does not read."));
        }
    }

    private void giveUp(IOException cause) {
        fail(cause);
        onFailure.accept(cause);
    }

    public void fail(IOException cause) {
        if (failure == null) {
            failure = cause;
        }
        wake();
    }

    public void wake() {
        signal.fire();
    }

    /** Also true once it has failed, so that the next write finds out. */
    public boolean hasRoom() {
        return pending.get() < account.window() || failure != null;
    }

    /** Runs the callback once, on any thread. It must not wait. */
    public void whenRoom(Runnable callback) {
        signal.when(this::hasRoom, callback);
    }

    /** Waits for room, or for another event that is announced by {@link #wake}. A stall ends the wait too. */
    public void awaitRoom(BooleanSupplier otherEvent) throws IOException {
        while (!signal.await(() -> hasRoom() || otherEvent.getAsBoolean(), timeoutNanos)) {
            if (!channel.isActive()) {
                fail(new ClosedChannelException());
            }
        }
    }
}

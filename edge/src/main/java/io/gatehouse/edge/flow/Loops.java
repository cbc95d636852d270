package io.gatehouse.edge.flow;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** Event loops and their threads. */
public final class Loops {
    /** With a heap of up to 512 MB, Netty's usual allocator pools no buffer above 16 KB. This one has chunks of 1 MB. */
    public static final ByteBufAllocator BUFFERS =
            new PooledByteBufAllocator(true, 2 * count(), 2 * count(), 8192, 7, 256, 64, false);

    private Loops() {}

    /** The listeners and the back ends' connections each get this many. */
    public static int count() {
        return Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    }

    public static EventLoopGroup start(String job, IoHandlerFactory transport) {
        return new MultiThreadIoEventLoopGroup(count(), new DefaultThreadFactory("gatehouse-" + job, true), transport);
    }

    /** Closes the group's channels, and waits for its threads. */
    public static void stop(EventLoopGroup group) {
        group.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
    }

    /** Runs a task on the channel's loop, after those given earlier. False if the loop has stopped. */
    public static boolean run(Channel channel, Runnable task) {
        try {
            channel.eventLoop().execute(task);
            return true;
        } catch (RejectedExecutionException stopped) {
            return false;
        }
    }

    /** Closes at once, whatever is still unsent and without a word from TLS or HTTP/2. */
    public static void cut(Channel channel) {
        run(channel, () -> channel.unsafe().close(channel.voidPromise()));
    }
}

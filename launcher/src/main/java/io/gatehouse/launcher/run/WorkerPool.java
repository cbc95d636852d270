package io.gatehouse.launcher.run;

import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.glassfish.grizzly.Grizzly;
import org.glassfish.grizzly.config.ConfigAwareElement;
import org.glassfish.grizzly.config.dom.NetworkListener;
import org.glassfish.grizzly.config.dom.ThreadPool;
import org.glassfish.grizzly.threadpool.DefaultWorkerThread;
import org.glassfish.hk2.api.ServiceLocator;
import org.jspecify.annotations.Nullable;

/**
 * The embedded server's threads for requests. Its own pool takes turns among all of them; this one uses the thread that
 * was busy last and lets the others go, so it can be large for slow back ends and still be small for quick ones.
 */
public final class WorkerPool extends ThreadPoolExecutor implements ConfigAwareElement<ThreadPool> {
    private static final int IDLE_SECONDS = 30;

    /** What comes while all threads are busy. Requests for a back end cannot cause that; they have their shares. */
    private final ThreadPoolExecutor overflow;

    public WorkerPool() {
        this(new LinkedBlockingQueue<>(8192));
    }

    private WorkerPool(BlockingQueue<Runnable> backlog) {
        super(0, 1, IDLE_SECONDS, TimeUnit.SECONDS, new HandOver(backlog), WorkerPool::thread);
        overflow = new ThreadPoolExecutor(4, 4, IDLE_SECONDS, TimeUnit.SECONDS, backlog, WorkerPool::thread);
        overflow.allowCoreThreadTimeOut(true);
        setRejectedExecutionHandler((task, full) -> overflow.execute(task));
    }

    @Override
    public void configure(ServiceLocator services, NetworkListener listener, ThreadPool settings) {
        setMaximumPoolSize(Integer.parseInt(settings.getMaxThreadPoolSize()));
    }

    private static Thread thread(Runnable work) {
        Thread thread = new DefaultWorkerThread(Grizzly.DEFAULT_ATTRIBUTE_BUILDER, "http-thread-pool", null, work);
        thread.setDaemon(true);
        thread.setContextClassLoader(WorkerPool.class.getClassLoader());
        return thread;
    }

    @Override
    protected void terminated() {
        overflow.shutdownNow();
    }

    /** A thread that has become free helps with the overflow's backlog before it waits for new work. */
    @SuppressWarnings("serial") // It is never serialized.
    private static final class HandOver extends SynchronousQueue<Runnable> {
        private final Queue<Runnable> backlog;

        HandOver(Queue<Runnable> backlog) {
            this.backlog = backlog;
        }

        @Override
        public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
            Runnable waiting = backlog.poll();
            return waiting != null ? waiting : super.poll(timeout, unit);
        }
    }
}

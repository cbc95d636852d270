package io.gatehouse.launcher.run;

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

/**
 * The embedded server's threads for requests. Its own pool takes turns among all of them; this one uses the thread that
 * was busy last and lets the others go, so it can be large for slow back ends and still be small for quick ones.
 */
public final class WorkerPool extends ThreadPoolExecutor implements ConfigAwareElement<ThreadPool> {
    private static final int IDLE_SECONDS = 30;

    /** What comes while all threads are busy. Requests for a back end cannot cause that; they have their shares. */
    private final ThreadPoolExecutor overflow;

    public WorkerPool() {
        super(0, 1, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), WorkerPool::thread);
        overflow = new ThreadPoolExecutor(
                4, 4, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(8192), WorkerPool::thread);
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
}

package io.gatehouse.edge.server;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The threads on which requests are handled. They are made on demand, and the one that was busy last is used first. So
 * there can be thousands for slow back ends, and quick ones keep only a few alive.
 */
final class Workers implements Executor, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Workers.class.getName());
    private static final int MAX_BACKLOG = 8192;
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final Set<Worker> all = new HashSet<>();
    private final Deque<Worker> idle = new ArrayDeque<>();
    private final Set<Runnable> backlog = new LinkedHashSet<>();
    private final ClassLoader loader = Thread.currentThread().getContextClassLoader();
    private final int most;
    private int made;
    private volatile boolean closed;

    Workers(int most) {
        this.most = most;
    }

    @Override
    public void execute(Runnable task) {
        // The backlog is a set, and a caller may give the same task twice.
        startOrQueue(() -> task.run());
    }

    /** False if it has to wait for a thread. */
    boolean startOrQueue(Runnable task) {
        Worker worker;
        boolean isNew;
        synchronized (this) {
            if (closed || backlog.size() >= MAX_BACKLOG) {
                throw new RejectedExecutionException();
            }
            worker = idle.pollFirst();
            isNew = worker == null;
            if (worker == null && all.size() >= most) {
                backlog.add(task);
                return false;
            }
            if (worker == null) {
                worker = new Worker("gatehouse-worker-" + ++made);
                all.add(worker);
            }
            worker.next = task;
        }
        if (isNew) {
            start(worker);
        } else {
            LockSupport.unpark(worker);
        }
        return true;
    }

    /** False if it has been started in the meantime. */
    synchronized boolean withdraw(Runnable task) {
        return backlog.remove(task);
    }

    private void start(Worker worker) {
        try {
            worker.start();
        } catch (OutOfMemoryError noMoreThreads) {
            retire(worker);
            throw new RejectedExecutionException(noMoreThreads);
        }
    }

    /** Null when the worker is to end. */
    private @Nullable Runnable take(Worker worker) {
        synchronized (this) {
            if (!backlog.isEmpty()) {
                Runnable first = backlog.iterator().next();
                backlog.remove(first);
                return first;
            }
            worker.next = null;
            idle.addFirst(worker);
        }
        long deadline = System.nanoTime() + IDLE_NANOS;
        for (long left = IDLE_NANOS; worker.next == null && left > 0 && !closed; left = deadline - System.nanoTime()) {
            // A task may have left the flag set, and parking would then spin.
            Thread.interrupted();
            LockSupport.parkNanos(this, left);
        }
        if (worker.next == null) {
            synchronized (this) {
                idle.removeLastOccurrence(worker);
            }
        }
        return worker.next;
    }

    private synchronized void retire(Worker worker) {
        all.remove(worker);
    }

    /** Interrupts what still runs, and waits a moment for it. */
    @Override
    public void close() {
        List<Worker> running;
        synchronized (this) {
            closed = true;
            backlog.clear();
            running = List.copyOf(all);
        }
        running.forEach(Thread::interrupt);
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(2);
        try {
            for (Worker worker : running) {
                TimeUnit.NANOSECONDS.timedJoin(worker, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private final class Worker extends Thread {
        volatile @Nullable Runnable next;

        Worker(String name) {
            super(name);
            setDaemon(true);
            setContextClassLoader(loader);
        }

        @Override
        public void run() {
            try {
                for (Runnable task = next; task != null; task = take(this)) {
                    try {
                        task.run();
                    } catch (RuntimeException e) {
                        LOG.log(Level.SEVERE, "A request's task has failed.", e);
                    }
                }
            } finally {
                retire(this);
            }
        }
    }
}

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
 *
 * <p>Waking a thread costs more than most tasks. So only one is woken at a time, which then wakes the next if there is
 * still work; under load, those that finish a task take most of the new ones.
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
    /** Has been woken or made, and has not looked for a task yet. */
    private volatile @Nullable Worker summoned;

    private volatile boolean closed;

    Workers(int most) {
        this.most = most;
    }

    @Override
    public void execute(Runnable task) {
        // The backlog is a set, and a caller may give the same task twice.
        startOrQueue(() -> task.run());
    }

    /** False if it has to wait until a busy thread is done. */
    boolean startOrQueue(Runnable task) {
        Worker worker;
        boolean hasThread;
        synchronized (this) {
            if (closed || backlog.size() >= MAX_BACKLOG) {
                throw new RejectedExecutionException();
            }
            hasThread = backlog.size() < idle.size() + most - all.size();
            backlog.add(task);
            worker = summon();
        }
        rouse(worker);
        return hasThread;
    }

    /** False if it has been started in the meantime. */
    synchronized boolean withdraw(Runnable task) {
        return backlog.remove(task);
    }

    /** The worker to {@link #rouse} once the lock is free, if one is needed and to be had. */
    private @Nullable Worker summon() {
        if (summoned != null || backlog.isEmpty()) {
            return null;
        }
        Worker worker = idle.pollFirst();
        if (worker == null && all.size() < most) {
            worker = new Worker("gatehouse-worker-" + ++made);
            all.add(worker);
        }
        summoned = worker;
        return worker;
    }

    private void rouse(@Nullable Worker worker) {
        if (worker == null || worker.isAlive()) {
            LockSupport.unpark(worker);
            return;
        }
        try {
            worker.start();
        } catch (OutOfMemoryError noMoreThreads) {
            // The tasks wait for the threads that there are.
            synchronized (this) {
                all.remove(worker);
                summoned = null;
            }
        }
    }

    /** Null when the worker is to end. */
    private @Nullable Runnable take(Worker worker) {
        Runnable task = null;
        do {
            Worker next = null;
            synchronized (this) {
                if (worker.equals(summoned)) {
                    summoned = null;
                }
                if (backlog.isEmpty()) {
                    idle.addFirst(worker);
                } else {
                    task = backlog.iterator().next();
                    backlog.remove(task);
                    next = summon();
                }
            }
            rouse(next);
        } while (task == null && awaitSummons(worker));
        return task;
    }

    private boolean awaitSummons(Worker worker) {
        long deadline = System.nanoTime() + IDLE_NANOS;
        for (long left = IDLE_NANOS; !worker.equals(summoned); left = deadline - System.nanoTime()) {
            if (left <= 0 || closed) {
                synchronized (this) {
                    return !(idle.removeLastOccurrence(worker) && all.remove(worker));
                }
            }
            // A task may have left the flag set, and parking would then spin.
            Thread.interrupted();
            LockSupport.parkNanos(this, left);
        }
        return true;
    }

    /** Also for one that an error has ended. */
    private void retire(Worker worker) {
        Worker next;
        synchronized (this) {
            all.remove(worker);
            next = summon();
        }
        rouse(next);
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

        Worker(String name) {
            super(name);
            setDaemon(true);
            setContextClassLoader(loader);
        }

        @Override
        public void run() {
            try {
                for (Runnable task = take(this); task != null; task = take(this)) {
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

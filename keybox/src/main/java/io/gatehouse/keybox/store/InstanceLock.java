package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/** Lets one command at a time change an instance. The system releases it if the process dies. */
final class InstanceLock {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    // Closing any channel to a file drops the process's locks on it, so threads must not even open it together.
    private static final ReentrantLock IN_PROCESS = new ReentrantLock();

    interface Work<T> {
        T run() throws IOException;
    }

    private InstanceLock() {}

    static <T> T holding(Path instance, Work<T> work) throws IOException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!IN_PROCESS.tryLock()) {
            pause(instance, deadline);
        }
        try (FileChannel channel = FileChannel.open(
                instance.resolve(".lock"),
                Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))) {
            while (channel.tryLock() == null) {
                pause(instance, deadline);
            }
            return work.run();
        } finally {
            IN_PROCESS.unlock();
        }
    }

    private static void pause(Path instance, long deadline) {
        if (System.nanoTime() - deadline > 0) {
            throw new KeyboxException("Another command has been using " + instance + " for " + PATIENCE.toSeconds()
                    + " seconds. It may be waiting for an answer.");
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
}

package io.gatehouse.launcher.postgres;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Logger;

/**
 * One process's use of a home's database. The first user starts it and the last one stops it; file locks keep count,
 * so a process that is killed counts no longer. If the server dies meanwhile, a user starts it again on the same port.
 */
public final class EmbeddedPostgres implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(EmbeddedPostgres.class.getName());
    private static final int WATCH_MILLIS = 500;
    private static final int TURN_BYTE = 0;
    private static final int USE_BYTE = 1;

    private final FileChannel locks;
    private final FileLock use;
    private final PostgresCluster cluster;
    private final String url;
    private final int port;
    private volatile boolean closing;

    private EmbeddedPostgres(Path folder, FileChannel locks) throws IOException {
        this.locks = locks;
        try (FileLock turn = locks.lock(TURN_BYTE, 1, false)) {
            cluster = new PostgresCluster(folder);
            if (cluster.port().isEmpty() && !isUnused()) {
                // Its processes may be hidden from this one, as in another container. A second server would ruin the
                // data.
                throw new Failure("Another process uses the database in " + folder
                        + ", but its server cannot be found. Stop that process first.");
            }
            if (isUnused()) {
                cluster.removeOtherVersions();
            }
            url = cluster.startAndGetUrl();
            port = cluster.port().orElseThrow();
            use = locks.lock(USE_BYTE, 1, true);
        }
    }

    public static EmbeddedPostgres open(Path folder) throws IOException {
        FileChannel locks = FileChannel.open(
                PrivateFiles.createFolder(folder).resolve("users.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE);
        try {
            EmbeddedPostgres postgres = new EmbeddedPostgres(folder, locks);
            Thread watch = new Thread(postgres::watch, "gatehouse-database-watch");
            watch.setDaemon(true);
            watch.start();
            return postgres;
        } catch (IOException | RuntimeException e) {
            locks.close();
            throw e;
        }
    }

    private void watch() {
        while (!closing) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(WATCH_MILLIS));
            try {
                restartIfGone();
            } catch (IOException | RuntimeException e) {
                LOG.severe("The embedded database stays down for now: " + e.getMessage());
            }
        }
    }

    private synchronized void restartIfGone() throws IOException {
        if (closing || cluster.isRunning()) {
            return;
        }
        LOG.warning("The embedded database has died, and is started again.");
        try (FileLock turn = locks.lock(TURN_BYTE, 1, false)) {
            cluster.start(() -> port);
        }
    }

    private boolean isUnused() throws IOException {
        try (FileLock alone = locks.tryLock(USE_BYTE, 1, false)) {
            return alone != null;
        }
    }

    public String url() {
        return url;
    }

    @Override
    public synchronized void close() throws IOException {
        if (closing) {
            return;
        }
        closing = true;
        try (locks;
                FileLock turn = locks.lock(TURN_BYTE, 1, false)) {
            use.release();
            if (isUnused()) {
                cluster.stop();
            }
        }
    }
}

package io.gatehouse.ejb.configuration;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.TemporaryConfigFolder;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** Revisions rule: the node follows the latest one in the database. */
public final class RevisionSource implements ConfigSource {
    /** Requests end on the configuration that they began with, so its files outlive it. */
    private static final int FOLDERS_KEPT = 4;

    private final Revisions revisions;
    private final Path scratch;
    private final ConfigLoader loader;
    private final Consumer<GatewayConfig> activate;
    private final Deque<TemporaryConfigFolder> folders = new ArrayDeque<>();
    /** Files that a revision names but does not hold, such as the authorities of client certificates. */
    private final FolderWatch outside = new FolderWatch();

    private volatile int inService;
    private int lastTried;

    public RevisionSource(Revisions revisions, Path scratch, ConfigLoader loader, Consumer<GatewayConfig> activate) {
        this.revisions = revisions;
        this.scratch = scratch;
        this.loader = loader;
        this.activate = activate;
        close();
    }

    @Override
    public LoadResult load() {
        if (revisions.activeNumber() == 0) {
            revisions.addUnlessOvertaken(
                    0,
                    Revisions.STARTER,
                    "An empty configuration",
                    ConfigFiles.NONE.with("web.xml", "<web-app>\n</web-app>\n"),
                    () -> {});
        }
        int number = revisions.activeNumber();
        ConfigFiles files = revisions.files(number);
        lastTried = number;
        return serve(number, files);
    }

    /** Stores the files only if this node can put them into service. */
    public int publish(int base, AuditEvent.Actor author, String comment, ConfigFiles files) {
        return revisions.add(base, author, comment, files, () -> {
            try {
                serve(base + 1, files);
                lastTried = base + 1;
            } catch (IllegalStateException e) {
                throw new InvalidValueException("Nothing was activated. " + e.getMessage());
            }
        });
    }

    private LoadResult serve(int number, ConfigFiles files) {
        TemporaryConfigFolder unpacked = TemporaryConfigFolder.of(files, scratch);
        LoadResult result = unpacked.load(loader);
        outside.alsoWatch(result.files().stream()
                .filter(file -> !file.toAbsolutePath().normalize().startsWith(unpacked.folder()))
                .toList());
        try {
            activate.accept(result.config().orElseThrow(() -> new IllegalStateException(result.report())));
        } catch (RuntimeException e) {
            unpacked.close();
            throw new IllegalStateException(
                    "Revision " + number + " is refused:\n" + unpacked.relative(String.valueOf(e.getMessage())), e);
        }
        inService = number;
        folders.add(unpacked);
        if (folders.size() > FOLDERS_KEPT) {
            folders.remove().close();
        }
        return result;
    }

    public List<Diagnostic> check(ConfigFiles files) {
        return with(files, LoadResult::diagnostics);
    }

    /** The files exist only during the work. */
    public <T> T with(ConfigFiles files, Function<LoadResult, T> work) {
        try (TemporaryConfigFolder unpacked = TemporaryConfigFolder.of(files, scratch)) {
            return work.apply(unpacked.load(loader));
        }
    }

    @Override
    public boolean hasChanged() {
        try {
            return revisions.activeNumber() != lastTried || outside.hasSettledAfterChange();
        } catch (StoreUnavailableException reportedByThePool) {
            return false;
        }
    }

    @Override
    public int revision() {
        return inService;
    }

    @Override
    public void close() {
        new TemporaryConfigFolder(scratch).close();
    }
}

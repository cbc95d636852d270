package io.gatehouse.ejb.configuration;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.Masking;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Files rule: the folder is watched, and the console only shows it. */
public final class FolderSource implements ConfigSource {
    private final Path folder;
    private final ConfigLoader loader;
    private final Consumer<GatewayConfig> activate;
    private final FolderWatch watch;
    private ConfigFiles inService = ConfigFiles.NONE;

    public FolderSource(Path folder, ConfigLoader loader, Consumer<GatewayConfig> activate) {
        this.folder = folder;
        this.loader = loader;
        this.activate = activate;
        this.watch = new FolderWatch(folder);
    }

    @Override
    public LoadResult load() {
        LoadResult result = loader.load(folder);
        watch.alsoWatch(result.files());
        activate.accept(result.config().orElseThrow(() -> new IllegalStateException(result.report())));
        inService = copyOf(result.files());
        return result;
    }

    private ConfigFiles copyOf(Set<Path> read) {
        Path root = folder.toAbsolutePath().normalize();
        ConfigFiles files = ConfigFiles.NONE;
        for (Path given : read) {
            Path file = given.toAbsolutePath().normalize();
            try {
                if (file.startsWith(root) && Masking.isShown(file.toString()) && Files.isRegularFile(file)) {
                    files = files.with(root.relativize(file).toString(), Files.readAllBytes(file));
                }
            } catch (IOException | InvalidValueException e) {
                Logger.getLogger(FolderSource.class.getName())
                        .info("The console cannot show " + file + ": " + e.getMessage());
            }
        }
        return files;
    }

    /** The XML files and scripts, as they were when they went into service. */
    public ConfigFiles files() {
        return inService;
    }

    @Override
    public boolean hasChanged() {
        return watch.hasSettledAfterChange();
    }

    @Override
    public int revision() {
        return 0;
    }

    @Override
    public void close() {}
}

package io.gatehouse.config.revision;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Configuration files in a private folder of their own, where the loader and the components can read them. */
public record TemporaryConfigFolder(Path folder) implements AutoCloseable {

    public static TemporaryConfigFolder of(ConfigFiles files, Path parent) {
        try {
            // Only its owner can enter a temporary folder.
            TemporaryConfigFolder unpacked =
                    new TemporaryConfigFolder(Files.createTempDirectory(Files.createDirectories(parent), "config")
                            .toAbsolutePath()
                            .normalize());
            files.writeTo(unpacked.folder);
            return unpacked;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The findings name files as the revision does. */
    public LoadResult load(ConfigLoader loader) {
        LoadResult result = loader.loadRevision(folder);
        return new LoadResult(
                result.config(),
                result.diagnostics().stream()
                        .map(found -> new Diagnostic(
                                found.severity(),
                                new Location(
                                        relative(found.location().file()),
                                        found.location().line()),
                                relative(found.message())))
                        .toList(),
                result.files());
    }

    public String relative(String text) {
        return text.replace(folder + "/", "").replace(folder.toString(), ".");
    }

    @Override
    public void close() {
        try (Stream<Path> paths = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

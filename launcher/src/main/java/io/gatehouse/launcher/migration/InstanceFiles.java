package io.gatehouse.launcher.migration;

import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds what a nevisProxy instance names by absolute paths, and copies it. The instance may itself be a copy from another machine. */
final class InstanceFiles {
    private static final int MAX_FILES = 20_000;
    private static final long MAX_BYTES = 1L << 30;

    private final Path instance;
    private int files;
    private long bytes;

    InstanceFiles(Path instance) {
        this.instance = instance.toAbsolutePath().normalize();
    }

    /** Inside the instance, by as much of the path's end as fits; else in a copy of the machine around it; else where it says. */
    Optional<Path> locate(String written) {
        Path path = instance.resolve(written).normalize();
        List<Path> places = new ArrayList<>();
        for (int from = 0; from < path.getNameCount(); from++) {
            places.add(instance.resolve(path.subpath(from, path.getNameCount())));
        }
        for (Path above = instance.getParent(); above != null && path.getNameCount() > 0; above = above.getParent()) {
            for (int from = 0; from < Math.max(1, path.getNameCount() - 2); from++) {
                places.add(above.resolve(path.subpath(from, path.getNameCount())));
            }
        }
        return Stream.concat(Stream.of(path).filter(own -> own.startsWith(instance)), places.stream())
                .filter(Files::exists)
                .findFirst();
    }

    /** A file, or a folder with all in it. Links are followed, and a private file stays private. */
    void copy(Path from, Path to) throws IOException {
        List<Path> found;
        try (Stream<Path> walk = Files.walk(from, FileVisitOption.FOLLOW_LINKS)) {
            found = walk.limit(MAX_FILES + 1).toList();
        }
        for (Path file : found) {
            Path target = to.resolve(from.relativize(file));
            if (Files.isDirectory(file)) {
                Files.createDirectories(target);
            } else if (Files.isRegularFile(file) && !Files.exists(target)) {
                bytes += Files.size(file);
                if (++files > MAX_FILES || bytes > MAX_BYTES) {
                    throw new Failure("With " + from + " there are more than " + MAX_FILES + " files or 1 GB to copy.");
                }
                Files.copy(
                        file,
                        Files.createDirectories(target.getParent()).resolve(target.getFileName()),
                        StandardCopyOption.COPY_ATTRIBUTES);
                if (!target.toFile().setWritable(true)) {
                    throw new IOException(target + " cannot be made writable.");
                }
            }
        }
    }
}

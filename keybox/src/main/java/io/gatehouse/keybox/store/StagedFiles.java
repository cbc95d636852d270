package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.KeyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** An instance's files as they will be if the command succeeds. Paths are relative to the instance. */
final class StagedFiles {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Content(byte[] bytes, Permissions permissions) {}

    private final Path root;
    /** An empty value is a file to delete. */
    private final SortedMap<String, Optional<Content>> changes = new TreeMap<>();

    StagedFiles(Path root) {
        this.root = root;
    }

    SortedMap<String, Optional<Content>> changes() {
        return changes;
    }

    boolean exists(String path) {
        return changes.containsKey(path) ? changes.get(path).isPresent() : Files.isRegularFile(root.resolve(path));
    }

    Optional<byte[]> read(String path) {
        if (changes.containsKey(path)) {
            return changes.get(path).map(Content::bytes);
        }
        return Optional.of(root.resolve(path)).filter(Files::isRegularFile).map(KeyFile::read);
    }

    /** The names of the files directly in a folder. */
    SortedSet<String> files(String folder) {
        String prefix = folder + "/";
        SortedSet<String> names = new TreeSet<>(namesIn(root.resolve(folder)));
        changes.keySet().stream()
                .filter(path -> path.startsWith(prefix) && path.indexOf('/', prefix.length()) < 0)
                .forEach(path -> names.add(path.substring(prefix.length())));
        names.removeIf(name -> !exists(prefix + name));
        return names;
    }

    static List<String> namesIn(Path folder) {
        try (Stream<Path> entries = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
            return entries.map(entry -> String.valueOf(entry.getFileName()))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new KeyboxException(folder + " cannot be read: " + e, e);
        }
    }

    void write(String path, byte[] bytes, Permissions permissions) {
        changes.put(path, Optional.of(new Content(bytes, permissions)));
    }

    void delete(String path) {
        if (exists(path)) {
            changes.put(path, Optional.empty());
        }
    }
}

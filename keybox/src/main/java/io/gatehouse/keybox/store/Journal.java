package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.PrivateFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Changes many files, all or none. The new files are first made aside and the old ones kept; a list of their names
 * exists for just as long as they are being swapped. Whoever finds that list puts the old files back.
 */
final class Journal {
    private static final String FORMAT = "Gatehouse keybox journal, format 1";

    private final Path root;
    private final Path work;
    private final Path list;
    private final Runnable afterEachStep;

    Journal(Path root) {
        this(root, () -> {});
    }

    /** Tests stop it after any step. */
    Journal(Path root, Runnable afterEachStep) {
        this.root = root;
        this.work = root.resolve(".change");
        this.list = work.resolve("journal");
        this.afterEachStep = afterEachStep;
    }

    boolean isInterrupted() {
        return Files.exists(list);
    }

    /** Needs the instance's lock. */
    void apply(SortedMap<String, Optional<StagedFiles.Content>> changes, Permissions folders) throws IOException {
        List<String> paths = List.copyOf(changes.keySet());
        try {
            PrivateFiles.createFolder(work);
            for (int i = 0; i < paths.size(); i++) {
                prepare(i, root.resolve(paths.get(i)), requireNonNull(changes.get(paths.get(i))));
                afterEachStep.run();
            }
            PrivateFiles.replace(list, (FORMAT + "\n" + String.join("\n", paths)).getBytes(UTF_8));
            sync(root);
            for (int i = 0; i < paths.size(); i++) {
                swap(work.resolve(i + ".new"), root.resolve(paths.get(i)), folders);
                afterEachStep.run();
            }
            finish(paths);
        } catch (IOException | RuntimeException e) {
            undo();
            throw e;
        }
    }

    private void prepare(int number, Path target, Optional<StagedFiles.Content> content) throws IOException {
        if (content.isPresent()) {
            content.get()
                    .permissions()
                    .create(work.resolve(number + ".new"), content.get().bytes());
        }
        if (Files.isDirectory(target)) {
            throw new IOException(target + " is a folder");
        }
        if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
            Files.createLink(work.resolve(number + ".old"), target);
        }
    }

    private static void swap(Path prepared, Path target, Permissions folders) throws IOException {
        if (Files.exists(prepared)) {
            createFolder(folderOf(target), folders);
            Files.move(prepared, target, StandardCopyOption.ATOMIC_MOVE);
        } else {
            Files.deleteIfExists(target);
        }
    }

    static void createFolder(Path folder, Permissions permissions) throws IOException {
        if (!Files.isDirectory(folder)) {
            createFolder(folderOf(folder), permissions);
            permissions.applyTo(PrivateFiles.createFolder(folder));
        }
    }

    /** Puts back what an unfinished change has replaced, and tells whether there was one. Needs the instance's lock. */
    boolean undo() throws IOException {
        if (!isInterrupted()) {
            clear();
            return false;
        }
        List<String> lines = Files.readAllLines(list);
        if (lines.isEmpty() || !lines.get(0).equals(FORMAT)) {
            throw new KeyboxException(list + " is damaged, or from a later version of Gatehouse.");
        }
        List<String> paths = lines.subList(1, lines.size());
        for (int i = 0; i < paths.size(); i++) {
            Path old = work.resolve(i + ".old");
            Path target = root.resolve(paths.get(i));
            if (Files.exists(old, LinkOption.NOFOLLOW_LINKS)) {
                // The kept link stays, so that an interrupted undoing can itself be repeated.
                Path again = work.resolve("again");
                Files.deleteIfExists(again);
                Files.move(Files.createLink(again, old), target, StandardCopyOption.ATOMIC_MOVE);
            } else if (Files.isDirectory(folderOf(target))) {
                Files.deleteIfExists(target);
            }
        }
        finish(paths);
        return true;
    }

    private void finish(List<String> paths) throws IOException {
        SortedSet<Path> folders = new TreeSet<>(Comparator.reverseOrder());
        for (String path : paths) {
            for (Path folder = folderOf(root.resolve(path)); folder.startsWith(root); folder = folderOf(folder)) {
                folders.add(folder);
            }
        }
        folders.removeIf(folder -> !Files.isDirectory(folder));
        for (Path folder : folders) {
            sync(folder);
        }
        Files.delete(list);
        sync(work);
        clear();
        for (Path folder : folders) {
            if (!Files.isSymbolicLink(folder) && StagedFiles.namesIn(folder).isEmpty()) {
                Files.delete(folder);
            }
        }
    }

    private void clear() throws IOException {
        for (String name : StagedFiles.namesIn(work)) {
            Files.delete(work.resolve(name));
        }
        Files.deleteIfExists(work);
    }

    private static Path folderOf(Path path) {
        return requireNonNull(path.getParent());
    }

    private static void sync(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        }
    }
}

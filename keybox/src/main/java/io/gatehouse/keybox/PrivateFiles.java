package io.gatehouse.keybox;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;

/** Writes files that only their owner can read, whole or not at all. */
public final class PrivateFiles {
    private PrivateFiles() {}

    public static Path createFolder(Path folder) throws IOException {
        return Files.isDirectory(folder)
                ? folder
                : Files.createDirectories(
                        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** Leaves a file alone that exists, also one that another process makes at the same moment. */
    public static void createOnce(Path file, byte[] content) {
        write(file, content, draft -> {
            try {
                Files.createLink(file, draft);
            } catch (FileAlreadyExistsException madeByAnother) {
                // The caller reads the file next, and so uses the winner's content.
            }
        });
    }

    public static void replace(Path file, byte[] content) {
        write(file, content, draft -> Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE));
    }

    private interface Publisher {
        void publish(Path draft) throws IOException;
    }

    private static void write(Path file, byte[] content, Publisher publisher) {
        try {
            Path folder = createFolder(requireNonNull(file.toAbsolutePath().getParent()));
            // Temporary files are made with mode 0600.
            Path draft = Files.createTempFile(folder, ".draft", "");
            try (FileChannel directory = FileChannel.open(folder)) {
                Files.write(draft, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                publisher.publish(draft);
                directory.force(true);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new KeyboxException(file + " cannot be written: " + e, e);
        }
    }
}

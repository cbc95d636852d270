package io.gatehouse.web.feature.cache;

import io.gatehouse.keybox.PrivateFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.logging.Logger;

/**
 * One file for each response, which appears whole or not at all. Nothing is synced: the checksum finds what a power
 * failure has spoilt.
 *
 * @param rules stands for the settings; files from other settings are not used
 */
record FileBodyStore(Path folder, String rules, boolean cleansOnStart) implements BodyStore {
    private static final Logger LOG = Logger.getLogger(FileBodyStore.class.getName());
    private static final String SUFFIX = ".entry";

    private record Filed(Entry entry, long length, Path path) implements Item {
        @Override
        public Content open() throws IOException {
            return CheckedFile.open(path);
        }

        @Override
        public void discard() {
            delete(path);
        }
    }

    @Override
    public Item put(Entry entry, Content body) throws IOException {
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        EntryFormat.write(entry, rules, new DataOutputStream(head));
        Path draft = Files.createTempFile(PrivateFiles.createFolder(folder), "", ".draft");
        try {
            CheckedFile.write(draft, head.toByteArray(), body);
            Path path = folder.resolve(UUID.randomUUID() + SUFFIX);
            return new Filed(entry, body.length(), Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE));
        } finally {
            delete(draft);
        }
    }

    @Override
    public boolean isInMemory() {
        return false;
    }

    @Override
    public List<Item> inherit() throws IOException {
        List<Item> items = new ArrayList<>();
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(PrivateFiles.createFolder(folder), "*{" + SUFFIX + ",.draft}")) {
            for (Path path : files) {
                Optional<Item> item =
                        cleansOnStart || !path.toString().endsWith(SUFFIX) ? Optional.empty() : read(path);
                item.ifPresentOrElse(items::add, () -> delete(path));
            }
        }
        items.sort(Comparator.comparingLong(item -> item.entry().fetchedAt()));
        return items;
    }

    private Optional<Item> read(Path path) {
        try (CheckedFile file = CheckedFile.open(path)) {
            Entry entry = EntryFormat.read(rules, new DataInputStream(new ByteArrayInputStream(file.head())));
            return Optional.of(new Filed(entry, file.length(), path));
        } catch (IOException e) {
            LOG.fine(() -> path + " is not used. " + e.getMessage());
            return Optional.empty();
        }
    }

    private static void delete(Path path) {
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            LOG.warning(path + " cannot be deleted: " + e);
        }
    }
}

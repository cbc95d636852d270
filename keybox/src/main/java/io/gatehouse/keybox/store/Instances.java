package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The keybox instances of a home: the folders in {@code <home>/keybox}. */
public record Instances(Path home) {
    Path folder(String instance) {
        return root().resolve(Names.require("an instance", instance));
    }

    private Path root() {
        return home.toAbsolutePath().normalize().resolve("keybox");
    }

    public List<String> names() {
        return StagedFiles.namesIn(root()).stream()
                .filter(name -> Names.isValid(name) && Files.isDirectory(folder(name)))
                .toList();
    }

    /** Leaves an instance alone that exists. Gives its folder. */
    public Path create(String instance) {
        Path folder = folder(instance);
        Path settings = folder.resolve(KeyboxSettings.FILE);
        try {
            if (!Files.exists(settings)) {
                PrivateFiles.createFolder(home.toAbsolutePath());
                Journal.createFolder(folder, Permissions.of(0755));
                PrivateFiles.createOnce(settings, KeyboxSettings.template().getBytes(UTF_8));
                Permissions.of(0644).applyTo(settings);
            }
            return folder;
        } catch (IOException e) {
            throw new KeyboxException(folder + " cannot be made: " + e, e);
        }
    }

    /** With all its files. Keys in an HSM stay there. */
    public void remove(String instance) {
        Path folder = folder(instance);
        if (!names().contains(instance)) {
            throw new KeyboxException(
                    "There is no instance '" + instance + "'. " + Suggestions.among(instance, names()));
        }
        // The instance is gone in one step, whatever happens while its files are being deleted.
        Path doomed = root().resolve(".removed" + Secrets.randomText(9));
        try {
            InstanceLock.holding(folder, () -> Files.move(folder, doomed, StandardCopyOption.ATOMIC_MOVE));
            try (Stream<Path> files = Files.walk(doomed)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        } catch (IOException e) {
            throw new KeyboxException(folder + " cannot be removed: " + e, e);
        }
    }
}

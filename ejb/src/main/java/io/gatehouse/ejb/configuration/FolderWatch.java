package io.gatehouse.ejb.configuration;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Notices changes to a configuration's files by polling, which also works on network and container mounts. */
final class FolderWatch {
    private final Map<Path, String> loaded = new HashMap<>();
    private Map<Path, String> lastSeen = Map.of();
    private Instant loadStarted = Instant.now();

    /** Watches nothing yet. */
    FolderWatch() {}

    FolderWatch(Path folder) {
        Stream.of("navajo.xml", "web.xml", "auth.xml")
                .map(folder::resolve)
                .forEach(file -> loaded.put(file, state(file)));
    }

    /** Adds the files that a load has read. One that changed during the load counts as changed. */
    void alsoWatch(Collection<Path> files) {
        files.forEach(
                file -> loaded.computeIfAbsent(file, any -> changedSince(file, loadStarted) ? "changed" : state(file)));
    }

    /** True once for each change, when two looks in a row agree: a file that is being written is not loaded. */
    boolean hasSettledAfterChange() {
        Map<Path, String> now = loaded.keySet().stream().collect(Collectors.toMap(file -> file, FolderWatch::state));
        boolean settled = now.equals(lastSeen) && !now.equals(loaded);
        lastSeen = now;
        if (settled) {
            loaded.putAll(now);
            loadStarted = Instant.now();
        }
        return settled;
    }

    private static boolean changedSince(Path file, Instant moment) {
        return file.toFile().lastModified() >= moment.toEpochMilli();
    }

    private static String state(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size();
        } catch (IOException e) {
            return "missing";
        }
    }
}

package io.gatehouse.web.core.page;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.keybox.format.KeyFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The files under a folder that may be served: nothing outside it, in WEB-INF, hidden, or of the configuration. */
public record StaticFiles(Path root) {
    private static final Pattern PRIVATE =
            Pattern.compile("(?i)(WEB-INF|META-INF)[. ]*|\\.(?!well-known$).*|(navajo|auth|web)\\.xml");

    public Optional<Path> find(String path) {
        try {
            Path realRoot = root.toRealPath();
            Path named = realRoot.resolve(path.replaceFirst("^/+", "")).normalize();
            // Links are followed first, so that none leads out or to a private file.
            Path file = named.toRealPath();
            boolean allowed = isPublic(realRoot, named) && isPublic(realRoot, file) && !path.endsWith("/");
            return allowed && Files.isRegularFile(file) && Files.isReadable(file)
                    ? Optional.of(file)
                    : Optional.empty();
        } catch (IOException | InvalidPathException e) {
            return Optional.empty();
        }
    }

    private static boolean isPublic(Path root, Path file) {
        if (!file.startsWith(root)) {
            return false;
        }
        for (Path part : root.relativize(file)) {
            if (PRIVATE.matcher(part.toString()).matches()) {
                return false;
            }
        }
        return true;
    }

    /** A key that the configuration uses must not lie where anyone can fetch it. */
    public void refuseKeysAmong(Set<Path> files, Diagnostics diagnostics) {
        Path base = root.toAbsolutePath().normalize();
        files.stream()
                .map(file -> file.toAbsolutePath().normalize())
                .filter(file -> file.startsWith(base)
                        && find(base.relativize(file).toString()).isPresent()
                        && KeyFiles.holdsSecrets(file))
                .forEach(file -> diagnostics.error(
                        new Location(file.toString(), 0),
                        "This private key would be served to anyone. Move it to WEB-INF, or out of " + base + "."));
    }
}

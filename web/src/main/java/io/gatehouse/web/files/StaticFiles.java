package io.gatehouse.web.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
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
}

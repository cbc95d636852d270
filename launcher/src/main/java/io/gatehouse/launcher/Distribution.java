package io.gatehouse.launcher;

import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The files that lie beside the launcher's jar. */
public final class Distribution {
    private Distribution() {}

    public static Path launcher() {
        try {
            return Path.of(Distribution.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    public static Path payara() {
        return launcher().resolveSibling("server/gatehouse-payara-embedded.jar");
    }

    public static Path ear() {
        return launcher().resolveSibling("server/gatehouse-ear.ear");
    }

    public static void require(Path file) {
        if (!Files.isReadable(file)) {
            throw new Failure(file + " is missing or cannot be read. Build or unpack Gatehouse again.");
        }
    }

    /** The archive has libraries for every platform, which the class path of the one it was built on does not name. */
    public static URL[] libraries(String glob) throws IOException {
        Path folder = launcher().resolveSibling("lib");
        List<URL> found = new ArrayList<>();
        if (Files.isDirectory(folder)) {
            try (DirectoryStream<Path> jars = Files.newDirectoryStream(folder, glob)) {
                for (Path jar : jars) {
                    found.add(jar.toUri().toURL());
                }
            }
        }
        return found.toArray(URL[]::new);
    }
}

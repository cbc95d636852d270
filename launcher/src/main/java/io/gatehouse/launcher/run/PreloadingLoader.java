package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Distribution;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Remembers which classes a start has needed, and at the next one loads them on another core while the server boots.
 * They are only loaded and verified, never initialised, so a list that is stale or damaged does no harm.
 */
final class PreloadingLoader extends URLClassLoader {
    static {
        registerAsParallelCapable();
    }

    private final Queue<String> found = new ConcurrentLinkedQueue<>();
    private final Path list;

    PreloadingLoader(URL[] jars, Path list) {
        super("payara", jars, getPlatformClassLoader());
        this.list = list;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        Class<?> type = super.findClass(name);
        found.add(name);
        return type;
    }

    void preload() throws IOException {
        List<String> names = isCurrent() ? Files.readAllLines(list, ISO_8859_1) : List.of();
        Thread thread = new Thread(() -> names.forEach(this::link), "gatehouse-preload");
        thread.setDaemon(true);
        thread.start();
    }

    private void link(String name) {
        try {
            // Asking for them makes the JVM verify the class.
            Object unused = loadClass(name).getConstructors();
        } catch (ClassNotFoundException | LinkageError gone) {
            // If the server needs it, it will say so.
        }
    }

    /** Once for each build, because a list made while preloading takes in what that has dragged along. */
    void remember() throws IOException {
        if (!isCurrent()) {
            PrivateFiles.replace(list, String.join("\n", found).getBytes(ISO_8859_1));
        }
    }

    private boolean isCurrent() throws IOException {
        return Files.exists(list)
                && Files.getLastModifiedTime(list).compareTo(Files.getLastModifiedTime(Distribution.ear())) > 0;
    }
}

package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Distribution;
import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.function.BiFunction;

/**
 * Starts the server in a class loader of its own, in which Payara's classes come first. The launcher's jar follows, and
 * through its manifest all libraries, which the EAR then shares.
 */
final class ServerLoader {
    private final PreloadingLoader loader;

    /** Begins to load the server's classes at once. */
    ServerLoader(Path home) throws IOException {
        Distribution.require(Distribution.payara());
        Distribution.require(Distribution.ear());
        loader = new PreloadingLoader(
                new URL[] {
                    Distribution.payara().toUri().toURL(),
                    Distribution.launcher().toUri().toURL()
                },
                home.resolve(".server-classes"));
        loader.preload();
    }

    AutoCloseable start(Path domain, Path ear) throws IOException {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try {
            Thread.currentThread().setContextClassLoader(loader);
            @SuppressWarnings("unchecked") // It is what EmbeddedPayara implements.
            BiFunction<Path, Path, AutoCloseable> boot = (BiFunction<Path, Path, AutoCloseable>)
                    loader.loadClass(ServerLoader.class.getPackageName() + ".EmbeddedPayara")
                            .getConstructor()
                            .newInstance();
            AutoCloseable running = boot.apply(domain, ear);
            loader.remember();
            return () -> {
                Thread.currentThread().setContextClassLoader(loader);
                running.close();
            };
        } catch (ReflectiveOperationException e) {
            throw new Failure("The embedded server is missing or damaged: " + e, e);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}

package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Distribution;
import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.function.BiFunction;

/** Starts the server apart from the launcher's libraries, so that the EAR sees only its own, as on any other server. */
final class ServerLoader {
    private ServerLoader() {}

    static AutoCloseable start(Path domain) throws IOException {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try {

            ClassLoader loader = new URLClassLoader(
                    "payara",
                    new URL[] {
                        Distribution.payara().toUri().toURL(),
                        Distribution.launcher().toUri().toURL()
                    },
                    ClassLoader.getPlatformClassLoader());
            Thread.currentThread().setContextClassLoader(loader);
            @SuppressWarnings("unchecked") // It is what EmbeddedPayara implements.
            BiFunction<Path, Path, AutoCloseable> boot = (BiFunction<Path, Path, AutoCloseable>)
                    loader.loadClass(ServerLoader.class.getPackageName() + ".EmbeddedPayara")
                            .getConstructor()
                            .newInstance();
            AutoCloseable running = boot.apply(domain, Distribution.ear());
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

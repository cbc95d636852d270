package io.gatehouse.web.core.component;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Loads users' own classes: from WEB-INF/lib and WEB-INF/classes under a document base, or from the server. */
public final class UserClasses {
    private UserClasses() {}

    /** The caller closes it. */
    public static URLClassLoader loader(Path docBase) {
        List<Path> places = new ArrayList<>(List.of(docBase.resolve("WEB-INF/classes")));
        Path lib = docBase.resolve("WEB-INF/lib");
        try (Stream<Path> jars = Files.isDirectory(lib) ? Files.list(lib) : Stream.empty()) {
            jars.filter(file -> file.toString().endsWith(".jar")).sorted().forEach(places::add);
            List<URL> urls = new ArrayList<>();
            for (Path place : places) {
                urls.add(place.toUri().toURL());
            }
            return new URLClassLoader(urls.toArray(URL[]::new), UserClasses.class.getClassLoader());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether such a class with a public constructor without arguments exists. None of its code runs. */
    public static boolean exists(String className, Class<?> type, Path docBase) {
        try (URLClassLoader loader = loader(docBase)) {
            Class<?> found =
                    Class.forName(className, false, loader).getConstructor().getDeclaringClass();
            return type.isAssignableFrom(found);
        } catch (ReflectiveOperationException | LinkageError | IOException e) {
            return false;
        }
    }

    public static <T> T create(String className, Class<T> type, ClassLoader loader) {
        try {
            return Class.forName(className, true, loader)
                    .asSubclass(type)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new IllegalStateException(className + " cannot be made: " + requireNonNullElse(e.getCause(), e), e);
        }
    }
}

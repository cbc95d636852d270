package io.gatehouse.web.feature.lua.engine;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import party.iroiro.luajava.lua54.Lua54;
import party.iroiro.luajava.lua54.Lua54Natives;

/**
 * Loads Lua's native library from a private copy. Left alone, the binding would load it from a predictable place in
 * the shared temporary folder, where another user of the machine could put a library of their own. A copy for each
 * class loader also lets a redeployed EAR load it again.
 */
final class NativeLua {
    private static boolean loaded;

    private NativeLua() {}

    static Lua54 newState() {
        load();
        return new Lua54();
    }

    private static synchronized void load() {
        if (loaded) {
            return;
        }
        try {
            // With a second copy in one class loader, calls would go to either, and the one that is not bound aborts
            // the JVM.
            if (AtomicReference.class.getMethod("get").invoke(pathOfBinding()) == null) {
                Path folder = Files.createTempDirectory("gatehouse-lua");
                try {
                    bind(loadCopyIn(folder));
                } finally {
                    remove(folder);
                }
            }
            loaded = true;
        } catch (IOException | ReflectiveOperationException | LinkageError e) {
            throw new ScriptError("Lua's native library cannot be loaded from " + System.getProperty("java.io.tmpdir")
                    + " (java.io.tmpdir): " + requireNonNullElse(e.getCause(), e));
        }
    }

    /** A library belongs to the class loader of whoever loads it, so the binding's own helper has to. */
    private static Path loadCopyIn(Path folder) throws ReflectiveOperationException, IOException {
        Class<?> type = Class.forName("com.badlogic.gdx.utils.SharedLibraryLoader", true, Lua54.class.getClassLoader());
        Object helper = type.getConstructor().newInstance();
        String name = (String) type.getMethod("mapLibraryName", String.class).invoke(helper, "lua54");
        Method load = type.getDeclaredMethod("loadFile", String.class, String.class, File.class);
        load.setAccessible(true);
        Path copy = folder.resolve(name);
        if (load.invoke(helper, name, "", copy.toFile()) instanceof Throwable failure) {
            throw new IOException(failure);
        }
        return copy;
    }

    private static void bind(Path library) throws ReflectiveOperationException {
        Method bind = Lua54Natives.class.getDeclaredMethod("initBindings");
        bind.setAccessible(true);
        if ((Integer) bind.invoke(null) != 0) {
            throw new LinkageError("The library does not fit its Java classes.");
        }
        AtomicReference.class.getMethod("set", Object.class).invoke(pathOfBinding(), library.toString());
    }

    /** Where the binding notes the library that it has. */
    private static Object pathOfBinding() throws ReflectiveOperationException {
        Field path = Lua54Natives.class.getDeclaredField("loaded");
        path.setAccessible(true);
        return path.get(null);
    }

    /** Windows keeps a loaded library's file, which is no reason to fail. */
    private static void remove(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            if (files.map(Path::toFile).allMatch(File::delete)) {
                Files.delete(folder);
            }
        }
    }
}

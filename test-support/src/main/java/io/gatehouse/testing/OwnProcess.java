package io.gatehouse.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a test's main class in a fresh JVM, for what depends on the JVM's options or happens once in a process. */
public final class OwnProcess {
    private OwnProcess() {}

    public static Programs.Result run(Class<?> main, String... options) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(options));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        return Programs.run(new ProcessBuilder(command), "");
    }
}

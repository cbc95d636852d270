package io.gatehouse.it.install;

import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The JDKs of this machine: those in the usual places, JAVA_HOME, and the list in MORE_JAVA_HOMES. */
final class Jdks {
    private static final List<Path> USUAL_PLACES = List.of(
            Path.of("/usr/lib/jvm"),
            Path.of("/Library/Java/JavaVirtualMachines"),
            Path.of(System.getProperty("user.home"), ".sdkman/candidates/java"));

    private Jdks() {}

    /** The home folders of those from 17 on, each once. */
    static Set<Path> supported() throws IOException {
        List<Path> candidates = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
        for (Path place : USUAL_PLACES) {
            if (Files.isDirectory(place)) {
                try (Stream<Path> all = Files.list(place)) {
                    all.flatMap(each -> Stream.of(each, each.resolve("Contents/Home")))
                            .filter(each -> Files.isExecutable(each.resolve("bin/java")))
                            .filter(each -> Files.exists(each.resolve("release")))
                            .forEach(candidates::add);
                }
            }
        }
        // One that is named but is not there fails the test.
        Stream.of("JAVA_HOME", "MORE_JAVA_HOMES")
                .flatMap(variable ->
                        Stream.of(System.getenv().getOrDefault(variable, "").split(File.pathSeparator)))
                .filter(name -> !name.isEmpty())
                .forEach(name -> candidates.add(Path.of(name)));
        Set<Path> homes = new TreeSet<>();
        for (Path candidate : candidates) {
            Path home = candidate.resolve("bin/java").toRealPath().getParent().getParent();
            if (featureVersion(home) >= 17) {
                homes.add(home);
            }
        }
        return homes;
    }

    private static int featureVersion(Path home) throws IOException {
        try (Reader in = Files.newBufferedReader(home.resolve("release"))) {
            Properties release = new Properties();
            release.load(in);
            return Integer.parseInt(release.getProperty("JAVA_VERSION").replaceFirst("\"(\\d+).*", "$1"));
        }
    }
}

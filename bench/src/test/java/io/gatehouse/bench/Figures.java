package io.gatehouse.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;

/** Collects the results in target/figures.txt, which bench/run shows as it grows. */
final class Figures {
    private Figures() {}

    static void add(String what, double value, String unit) throws IOException {
        write(String.format(Locale.ROOT, "%-84s %10.2f %s%n", what, value, unit));
    }

    static void count(String what, long value) throws IOException {
        write(String.format(Locale.ROOT, "%-84s %7d%n", what, value));
    }

    private static void write(String line) throws IOException {
        Files.writeString(Path.of("target/figures.txt"), line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}

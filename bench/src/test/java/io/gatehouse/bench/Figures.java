package io.gatehouse.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;

/** Collects the results in target/figures.txt. */
final class Figures {
    private Figures() {}

    static void add(String what, double value, String unit) throws IOException {
        Files.writeString(
                Path.of("target/figures.txt"),
                String.format(Locale.ROOT, "%-72s %10.2f %s%n", what, value, unit),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}

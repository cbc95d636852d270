package io.gatehouse.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** Several loads in turn, again and again, so that whatever else the machine does hits all alike. */
record Rounds(List<Map<String, Load>> rounds) {
    static void warmUp(int count, Map<String, Supplier<Load>> loads) {
        of(count, loads);
    }

    static Rounds of(int count, Map<String, Supplier<Load>> loads) {
        List<Map<String, Load>> rounds = new ArrayList<>();
        for (int i = 0; i < Scale.of(count); i++) {
            Map<String, Load> round = new LinkedHashMap<>();
            new TreeMap<>(loads).forEach((name, load) -> round.put(name, load.get()));
            rounds.add(round);
        }
        return new Rounds(rounds);
    }

    Rounds first() {
        return new Rounds(rounds.subList(0, 1));
    }

    double perSecond(String name) {
        return median(round -> round.get(name).perSecond());
    }

    void reportEach(String title) throws IOException {
        for (String name : rounds.get(0).keySet()) {
            Figures.add(title + ": " + name, perSecond(name), "requests/s");
            if (rounds.get(0).get(name).slowMillis().isPresent()) {
                Figures.add(
                        title + ": " + name + ", p99",
                        median(round -> round.get(name).slowMillis().orElseThrow()),
                        "ms");
            }
            long failures = rounds.stream()
                    .mapToLong(round -> round.get(name).failures())
                    .sum();
            if (failures > 0) {
                Figures.count(title + ": " + name + ", FAILED requests", failures);
            }
        }
    }

    void reportRatio(String title, String one, String other) throws IOException {
        if (perSecond(other) == 0) {
            Figures.count(title + ": no ratio, for the requests that " + other + " completed are", 0);
            return;
        }
        Figures.add(title + ": " + one + " / " + other, perSecond(one) / perSecond(other), "x");
    }

    private double median(Function<Map<String, Load>, Double> figure) {
        return Figures.median(rounds.stream().map(figure).toList());
    }
}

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
record Rounds(List<Map<String, Wrk>> rounds) {
    static Rounds of(int warmUp, int count, Map<String, Supplier<Wrk>> loads) {
        List<Map<String, Wrk>> rounds = new ArrayList<>();
        for (int i = 0; i < warmUp + count; i++) {
            Map<String, Wrk> round = new LinkedHashMap<>();
            new TreeMap<>(loads).forEach((name, load) -> round.put(name, load.get()));
            rounds.add(round);
        }
        return new Rounds(rounds.subList(warmUp, rounds.size()));
    }

    void reportEach(String title) throws IOException {
        for (String name : rounds.get(0).keySet()) {
            Figures.add(title + ": " + name, median(round -> round.get(name).perSecond()), "requests/s");
            Figures.add(
                    title + ": " + name + ", p99",
                    median(round -> round.get(name).slowMillis()),
                    "ms");
        }
    }

    void reportRatio(String title, String one, String other) throws IOException {
        Figures.add(
                title + ": " + one + " / " + other,
                median(round -> round.get(one).perSecond() / round.get(other).perSecond()),
                "x");
    }

    private double median(Function<Map<String, Wrk>, Double> figure) {
        return Figures.median(rounds.stream().map(figure).toList());
    }
}

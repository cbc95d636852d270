package io.gatehouse.web.feature.compression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The content codings that the gateway makes, the best first. */
enum Coding {
    BROTLI("br"),
    GZIP("gzip"),
    DEFLATE("deflate");

    private static final Pattern OFFER =
            Pattern.compile("([\\w*-]+)\\s*(?:;\\s*q\\s*=\\s*([01](?:\\.\\d*)?|\\.\\d+))?");

    private final String token;

    Coding(String token) {
        this.token = token;
    }

    String token() {
        return token;
    }

    /** The one with the highest q-value in Accept-Encoding; nothing if the client takes none, or prefers none. */
    static Optional<Coding> choose(List<String> offers, List<Coding> available) {
        Map<String, Double> weights = new HashMap<>();
        for (String offer : offers) {
            Matcher form = OFFER.matcher(offer);
            if (form.matches()) {
                weights.putIfAbsent(
                        form.group(1).equals("x-gzip") ? "gzip" : form.group(1),
                        form.group(2) == null ? 1 : Double.parseDouble(form.group(2)));
            }
        }
        double others = weights.getOrDefault("*", 0.0);
        Coding best = null;
        double bestWeight = 0;
        for (Coding coding : available) {
            double weight = weights.getOrDefault(coding.token, others);
            if (weight > bestWeight) {
                best = coding;
                bestWeight = weight;
            }
        }
        return weights.getOrDefault("identity", others) > bestWeight ? Optional.empty() : Optional.ofNullable(best);
    }
}

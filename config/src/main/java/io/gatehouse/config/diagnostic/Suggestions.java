package io.gatehouse.config.diagnostic;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds what a misspelt name probably meant. */
public final class Suggestions {
    private static final int LONGEST_COMPARED = 200;

    private Suggestions() {}

    /** A message's ending: the nearest name, if one is near, and the allowed names. */
    public static String among(String found, Collection<String> allowed) {
        if (allowed.isEmpty()) {
            return "There are none to choose from.";
        }
        return nearest(found, allowed)
                        .map(name -> "Did you mean '" + name + "'? ")
                        .orElse("")
                + "Allowed: " + String.join(", ", allowed) + ".";
    }

    /** Likewise for the names of classes, which are no nearer for ending alike. */
    public static String amongClasses(String found, Collection<String> allowed) {
        return nearest(found, allowed)
                        .filter(name -> distance(found, name) <= 2 || name.startsWith(found))
                        .map(name -> "Did you mean '" + name + "'? ")
                        .orElse("")
                + "Allowed: " + String.join(", ", allowed) + ".";
    }

    private static Optional<String> nearest(String found, Collection<String> allowed) {
        if (found.length() > LONGEST_COMPARED) {
            return Optional.empty();
        }
        return allowed.stream()
                .min(Comparator.comparingInt(name -> distance(found, name)))
                .filter(name -> distance(found, name) <= Math.max(2, Math.max(name.length(), found.length()) / 2));
    }

    /** Levenshtein distance, ignoring letter case. */
    private static int distance(String left, String right) {
        int[] row = IntStream.rangeClosed(0, right.length()).toArray();
        for (int i = 1; i <= left.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= right.length(); j++) {
                int replaced = diagonal + (left.regionMatches(true, i - 1, right, j - 1, 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[right.length()];
    }
}

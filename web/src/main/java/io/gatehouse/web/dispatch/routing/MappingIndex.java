package io.gatehouse.web.dispatch.routing;

import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Finds the mappings whose pattern fits a path, in a time that depends on the path and not on their number. */
final class MappingIndex {
    private final boolean caseSensitive;
    private final List<Mapping> mappings;
    private final Map<UrlPattern, List<Integer>> positions = new HashMap<>();
    private final Set<Integer> openEndedLengths = new TreeSet<>(Comparator.reverseOrder());
    private int longestLiteral;

    MappingIndex(List<Mapping> mappings, boolean caseSensitive) {
        this.mappings = mappings;
        this.caseSensitive = caseSensitive;
        for (int i = 0; i < mappings.size(); i++) {
            if (mappings.get(i).target() instanceof UrlPattern pattern) {
                positions
                        .computeIfAbsent(
                                new UrlPattern(pattern.form(), fold(pattern.literal())), any -> new ArrayList<>())
                        .add(i);
                longestLiteral = Math.max(longestLiteral, pattern.literal().length());
                if (pattern.form() == Form.OPEN_ENDED) {
                    openEndedLengths.add(pattern.literal().length());
                }
            }
        }
    }

    /** The positions of the fitting mappings, the best fit first: exact, the longest prefix, extension, default. */
    List<Integer> fitting(String givenPath) {
        String path = fold(givenPath);
        List<Integer> found = new ArrayList<>();
        collect(Form.EXACT, path, found);
        for (int end = Math.min(path.length(), longestLiteral); end >= 0; end--) {
            if (end < path.length() && path.charAt(end) == '/') {
                collect(Form.PATH, path.substring(0, end), found);
            }
            if (!openEndedLengths.isEmpty() && openEndedLengths.contains(end)) {
                collect(Form.OPEN_ENDED, path.substring(0, end), found);
            }
        }
        int earliest = Math.max(path.lastIndexOf('/') + 1, path.length() - longestLiteral);
        for (int dot = path.indexOf('.', earliest); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            collect(Form.EXTENSION, path.substring(dot), found);
        }
        collect(Form.DEFAULT, "", found);
        return found;
    }

    /** The positions of the mappings with exactly this pattern. */
    List<Integer> having(Form form, String literal) {
        return positions.getOrDefault(new UrlPattern(form, fold(literal)), List.of());
    }

    Mapping at(int position) {
        return mappings.get(position);
    }

    private void collect(Form form, String literal, List<Integer> found) {
        List<Integer> own = positions.get(new UrlPattern(form, literal));
        if (own != null) {
            found.addAll(own);
        }
    }

    private String fold(String text) {
        return caseSensitive ? text : foldCase(text);
    }

    /** Keeps the length, and treats as equal all that {@link String#equalsIgnoreCase} does. */
    static String foldCase(String text) {
        char[] folded = text.toCharArray();
        for (int i = 0; i < folded.length; i++) {
            folded[i] = Character.toLowerCase(Character.toUpperCase(folded[i]));
        }
        return new String(folded);
    }
}

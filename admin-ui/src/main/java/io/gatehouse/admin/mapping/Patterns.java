package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import io.gatehouse.config.pattern.TextPattern;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** How url-patterns relate to each other. */
final class Patterns {

    private Patterns() {}

    /** Leaves out what is no pattern; the check of the draft reports that. */
    static List<UrlPattern> parse(List<String> written) {
        List<UrlPattern> patterns = new ArrayList<>();
        for (String each : written) {
            try {
                patterns.add(UrlPattern.parse(each));
            } catch (InvalidValueException reportedByTheCheck) {
                // The page must still open, so that the pattern can be mended.
            }
        }
        return patterns;
    }

    static List<String> texts(Collection<UrlPattern> patterns) {
        return patterns.stream().map(UrlPattern::toString).toList();
    }

    static boolean coversAll(UrlPattern pattern) {
        return pattern.form() == Form.DEFAULT
                || (pattern.form() == Form.PATH && pattern.literal().isEmpty());
    }

    /** Whether a filter on {@code outer} runs for every path of {@code inner}. */
    static boolean covers(UrlPattern outer, UrlPattern inner) {
        if (coversAll(outer) || outer.equals(inner)) {
            return true;
        }
        if (inner.form() == Form.EXTENSION || inner.form() == Form.DEFAULT) {
            return false;
        }
        String start = inner.form() == Form.PATH ? inner.literal() + "/" : inner.literal();
        return switch (outer.form()) {
            case PATH ->
                start.startsWith(outer.literal() + "/")
                        || (inner.form() == Form.EXACT && start.equals(outer.literal()));
            case OPEN_ENDED -> start.startsWith(outer.literal());
            case EXTENSION -> inner.form() == Form.EXACT && start.endsWith(outer.literal());
            case EXACT, DEFAULT -> false;
        };
    }

    static boolean anyCovers(Collection<UrlPattern> outer, UrlPattern inner) {
        return outer.stream().anyMatch(each -> covers(each, inner));
    }

    /** A filter runs once for each of its patterns that fits, so none may cover another. */
    static List<UrlPattern> withoutOverlap(Collection<UrlPattern> patterns) {
        List<UrlPattern> kept = new ArrayList<>();
        for (UrlPattern pattern : patterns) {
            if (!anyCovers(kept, pattern)) {
                kept.removeIf(other -> covers(pattern, other));
                kept.add(pattern);
            }
        }
        return kept;
    }

    /** The exclude-url-regex for just this pattern's paths; nothing where it would also hit other mappings. */
    static Optional<String> exclusion(UrlPattern pattern) {
        String start = "^" + pattern.literal().replaceAll("[\\\\.+?()\\[\\]{}|^$]", "\\\\$0");
        return switch (pattern.form()) {
            case EXACT -> Optional.of(start + "$");
            case PATH -> Optional.of(start + "/").filter(any -> !coversAll(pattern));
            case OPEN_ENDED -> Optional.of(start);
            case EXTENSION, DEFAULT -> Optional.empty();
        };
    }

    static boolean isExcluded(UrlPattern pattern, List<String> exclusions) {
        String sample = switch (pattern.form()) {
            case EXACT -> pattern.literal();
            case EXTENSION -> "/~" + pattern.literal();
            case OPEN_ENDED -> pattern.literal() + "~";
            case PATH, DEFAULT -> pattern.literal() + "/~";
        };
        try {
            List<TextPattern> excluded = ValueTypes.PATTERN.lines().parse(String.join("\n", exclusions));
            return new Mapping("", pattern, excluded, List.of(), List.of(), new Location("", 0))
                    .exclusion(sample, "")
                    .isPresent();
        } catch (InvalidValueException reportedByTheCheck) {
            return false;
        }
    }
}

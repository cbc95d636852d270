package io.gatehouse.ejb.learn;

import static io.gatehouse.ejb.learn.ProposedRule.quote;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the patterns that stand for several recorded paths. No pattern frees more than a folder inside the application. */
final class PathRules {
    private static final int NUMBERS_FOR_A_PATTERN = 2;
    private static final int FILES_FOR_A_PATTERN = 5;
    private static final int NAMES_FOR_A_FOLDER = 10;
    private static final Pattern STATIC_FILE =
            Pattern.compile("(?i).*[^/]\\.(m?js|css|map|wasm|png|gif|jpe?g|svg|webp|avif|ico|woff2?|ttf|otf|eot)");

    /** A UUID, or a long word of mixed letters and digits. It will not come again. */
    private static final Pattern RANDOM =
            Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|(?=(.*\\d[a-zA-Z]){2})[\\w-]{16,}");

    private static final Pattern SHORT_ID = Pattern.compile("[a-zA-Z\\d]{8,15}");
    private static final Pattern WORDS = Pattern.compile("(([A-Z]?[a-z]{3,}+)++|[A-Z]++)\\d*");

    /** {@code base} is where the application is mapped. */
    record Seen(String path, String base) {}

    record Rule(String line, String frees) {}

    /** {@code isRandom} is for an id that will not come again, so that one sight of it is enough. */
    private record IdPattern(String line, boolean isRandom) {}

    private PathRules() {}

    static boolean isStaticFile(String path) {
        return STATIC_FILE.matcher(path).matches();
    }

    /** The paths for which there is no pattern are left out. */
    static Map<String, Rule> of(Collection<Seen> paths) {
        Map<String, Rule> rules = new HashMap<>();
        group(paths, PathRules::withAnyId).forEach((pattern, alike) -> {
            if (pattern.isRandom || alike.size() >= NUMBERS_FOR_A_PATTERN) {
                Rule rule = new Rule(pattern.line, "such paths with any id, and any query");
                alike.forEach(seen -> rules.put(seen.path, rule));
            }
        });
        group(paths, PathRules::withAnyName).forEach((line, alike) -> {
            if (alike.size() >= FILES_FOR_A_PATTERN) {
                alike.forEach(seen -> rules.put(seen.path, new Rule(line, "the files of this type in one folder")));
            }
        });
        // The deepest first, so that a folder counts as one name in the folder above it.
        List<String> folders = paths.stream()
                .flatMap(PathRules::folders)
                .distinct()
                .sorted(Comparator.comparingInt(folder -> -folder.length()))
                .toList();
        for (String folder : folders) {
            List<Seen> inside =
                    paths.stream().filter(seen -> seen.path.startsWith(folder)).toList();
            long needed = inside.stream()
                    .map(seen -> rules.containsKey(seen.path) ? rules.get(seen.path).line : seen.path)
                    .distinct()
                    .count();
            if (needed >= NAMES_FOR_A_FOLDER) {
                inside.forEach(
                        seen -> rules.put(seen.path, new Rule("^" + quote(folder), "everything in this folder")));
            }
        }
        return rules;
    }

    private static <P> Map<P, List<Seen>> group(Collection<Seen> paths, Function<Seen, Optional<P>> pattern) {
        Map<P, List<Seen>> groups = new HashMap<>();
        paths.forEach(seen -> pattern.apply(seen)
                .ifPresent(found ->
                        groups.computeIfAbsent(found, any -> new ArrayList<>()).add(seen)));
        return groups;
    }

    /** A word at the application's root stays, since any word there would be all of its pages. */
    private static Optional<IdPattern> withAnyId(Seen seen) {
        int root = seen.base.split("/", -1).length;
        String[] segments = seen.path.split("/", -1);
        StringJoiner line = new StringJoiner("/", "^", "$");
        boolean isRandom = false;
        for (int i = 0; i < segments.length; i++) {
            String segment = segments[i];
            if (i >= root && segment.matches("\\d+(\\.[a-z]+)?")) {
                line.add("%d+" + quote(segment.replaceFirst("\\d+", "")));
            } else {
                Optional<String> anyId = i > root ? anyIdLike(segment) : Optional.empty();
                isRandom |= anyId.isPresent();
                line.add(anyId.orElse(quote(segment)));
            }
        }
        return Optional.of(new IdPattern(line.toString(), isRandom))
                .filter(pattern -> !pattern.line.equals("^" + quote(seen.path) + "$"));
    }

    /** A short id is told from a name by not being made of words, and stands only for those of its length. */
    private static Optional<String> anyIdLike(String segment) {
        if (RANDOM.matcher(segment).matches()) {
            return Optional.of("[%w_%-]+");
        }
        return SHORT_ID.matcher(segment).matches() && !WORDS.matcher(segment).matches()
                ? Optional.of("%w".repeat(segment.length()))
                : Optional.empty();
    }

    private static Optional<String> withAnyName(Seen seen) {
        return Optional.of(seen.path)
                .filter(PathRules::isStaticFile)
                .map(path -> "^" + quote(path.substring(0, path.lastIndexOf('/') + 1)) + "[^/]+"
                        + quote(path.substring(path.lastIndexOf('.'))) + "$");
    }

    /** Those below the application's root. A script's name, as in /index.php/page, is that root once more. */
    private static Stream<String> folders(Seen seen) {
        return IntStream.range(seen.base.length() + 1, seen.path.length())
                .filter(at -> seen.path.charAt(at) == '/')
                .mapToObj(at -> seen.path.substring(0, at + 1))
                .filter(folder -> !folder.matches(".*\\.[a-z]+/"));
    }
}

package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.http.PathSpelling;
import io.gatehouse.web.core.component.Roles;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the filter mappings that fit some spelling of a path, wherever one of them is a guard's. */
final class SpellingIndex {
    private final List<Mapping> mappings = new ArrayList<>();
    /** For each of those, the position of the filter mapping that it stands for. */
    private final List<Integer> positions = new ArrayList<>();

    private final BitSet guards = new BitSet();
    private final MappingIndex folded;
    private final MappingIndex asWritten;

    SpellingIndex(ContextConfig context) {
        WebApp webApp = context.webApp();
        List<Mapping> written = new ArrayList<>();
        for (int i = 0; i < webApp.filterMappings().size(); i++) {
            Mapping filter = webApp.filterMappings().get(i);
            guards.set(
                    i,
                    context.policy().spelling() != ContextPolicy.Spelling.EXACT
                            && requireNonNull(webApp.filters().get(filter.component()))
                                    .plays(Roles.GUARD));
            // Another spelling of a servlet's path may lead to another servlet of the same back end.
            for (Mapping place : filter.target() instanceof Mapping.ServletName named
                    ? webApp.servletMappings().stream()
                            .filter(servlet -> named.covers(servlet.component()))
                            .toList()
                    : List.of(filter)) {
                mappings.add(below(context.path(), place, true));
                written.add(below(context.path(), place, false));
                positions.add(i);
            }
        }
        folded = new MappingIndex(mappings, true);
        asWritten = new MappingIndex(written, true);
    }

    /** With the context's path in front, since that can be spelt in other ways too. */
    private static Mapping below(String contextPath, Mapping mapping, boolean fold) {
        if (!(mapping.target() instanceof UrlPattern pattern) || pattern.form() == Form.DEFAULT) {
            return mapping;
        }
        String whole = pattern.form() == Form.EXTENSION ? pattern.literal() : contextPath + pattern.literal();
        String literal = fold ? PathSpelling.fold(whole) : whole;
        return new Mapping(
                mapping.component(),
                new UrlPattern(pattern.form(), fold && pattern.form() == Form.EXACT ? withoutSlash(literal) : literal),
                mapping.excludedUrls(),
                mapping.addresses(),
                mapping.excludedAddresses(),
                mapping.location());
    }

    private static String withoutSlash(String path) {
        return path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
    }

    /**
     * The positions of the mappings that fit only another spelling. A guard needs the filters around it, such as the
     * session's, so these are all of them, or none if no guard is among them.
     *
     * @param path the whole path, with the context's
     * @param fitting the positions of the mappings that fit it as it is
     */
    Set<Integer> beyond(List<Integer> fitting, String path) {
        if (guards.isEmpty()) {
            return Set.of();
        }
        String spelling = PathSpelling.fold(path);
        List<Integer> bySpelling = fitting(spelling);
        List<Integer> byPath = asWritten.fitting(path);
        if (spelling.indexOf('~') < 0 && byPath.containsAll(bySpelling)) {
            return Set.of();
        }
        Set<Integer> places = new HashSet<>(bySpelling);
        if (spelling.indexOf('~') >= 0) {
            addByShortNames(spelling, places);
        }
        // Where a servlet's pattern fits as it is and another servlet fits better, that is no matter of spelling.
        byPath.forEach(places::remove);
        Set<Integer> found = new HashSet<>();
        places.forEach(place -> found.add(positions.get(place)));
        fitting.forEach(found::remove);
        return found.stream().anyMatch(guards::get) ? found : Set.of();
    }

    private List<Integer> fitting(String spelling) {
        List<Integer> found = folded.fitting(spelling);
        found.addAll(folded.having(Form.PATH, spelling));
        // Express ignores a slash at the end, and a script such as /admin.php also serves /admin.php/more.
        for (int slash = spelling.indexOf('/'), before = 0;
                slash >= 0;
                before = slash, slash = spelling.indexOf('/', slash + 1)) {
            if (slash == spelling.length() - 1
                    || spelling.substring(before, slash).indexOf('.') >= 0) {
                found.addAll(folded.fitting(spelling.substring(0, slash)));
            }
        }
        return found;
    }

    private void addByShortNames(String spelling, Set<Integer> found) {
        Set<String> readings = new HashSet<>();
        for (int i = 0; i < mappings.size(); i++) {
            if (mappings.get(i).target() instanceof UrlPattern pattern) {
                if (pattern.form() != Form.EXTENSION) {
                    readings.add(PathSpelling.withLongNames(spelling, pattern.literal()));
                } else if (PathSpelling.mayHaveExtension(spelling, pattern.literal())) {
                    found.add(i);
                }
            }
        }
        readings.forEach(reading -> found.addAll(fitting(reading)));
    }
}

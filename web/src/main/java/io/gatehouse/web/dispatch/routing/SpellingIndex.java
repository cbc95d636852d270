package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import io.gatehouse.http.PathSpelling;
import io.gatehouse.web.core.component.Roles;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the filter mappings that fit some spelling of a path, wherever one of them is a guard's. */
final class SpellingIndex {
    private final List<Mapping> mappings;
    private final BitSet guards = new BitSet();
    private final MappingIndex folded;

    SpellingIndex(ContextConfig context) {
        mappings = context.webApp().filterMappings().stream()
                .map(mapping -> folded(mapping, context.path()))
                .toList();
        folded = new MappingIndex(mappings, true);
        for (int i = 0; i < mappings.size() && context.policy().spelling() != ContextPolicy.Spelling.EXACT; i++) {
            guards.set(
                    i,
                    requireNonNull(context.webApp()
                                    .filters()
                                    .get(mappings.get(i).component()))
                            .plays(Roles.GUARD));
        }
    }

    /** With the context's path in front, since that can be spelt in other ways too. */
    private static Mapping folded(Mapping mapping, String contextPath) {
        if (!(mapping.target() instanceof UrlPattern pattern) || pattern.form() == Form.DEFAULT) {
            return mapping;
        }
        String literal = PathSpelling.fold(
                pattern.form() == Form.EXTENSION ? pattern.literal() : contextPath + pattern.literal());
        return new Mapping(
                mapping.component(),
                new UrlPattern(pattern.form(), pattern.form() == Form.EXACT ? withoutSlash(literal) : literal),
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
        Set<Integer> found = new HashSet<>(fitting(spelling));
        if (spelling.indexOf('~') >= 0) {
            addByShortNames(spelling, found);
        }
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

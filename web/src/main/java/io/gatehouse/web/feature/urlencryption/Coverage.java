package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.component.Registry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The paths of a context that are under URL encryption, and where an encrypted link to each has to lie. */
final class Coverage {
    /** A token stands after the plain segments, or else before the extension. Under an exact mapping there is no room for one. */
    record Spot(LinkPolicy policy, int plainSegments, String extension, boolean exact) {}

    private record Area(UrlPattern pattern, Mapping mapping, Spot spot) {}

    private final String contextPath;
    private final boolean ignoreCase;
    private final List<String> mounts;
    private final List<Area> areas = new ArrayList<>();

    /** {@code policies} by filter name; of equally strict ones, the first is used. */
    Coverage(ContextConfig context, Map<String, LinkPolicy> policies) {
        contextPath = context.path();
        mounts = Mount.allOf(context).stream()
                .map(mount -> PercentCoding.text(PercentCoding.decode(mount.front(), false)))
                .toList();
        ignoreCase = context.policy().spelling() != ContextPolicy.Spelling.EXACT;
        policies.forEach((filter, policy) -> context.webApp().filterMappings().stream()
                .filter(mapping -> mapping.component().equals(filter))
                .forEach(mapping -> patternsOf(mapping, context)
                        .forEach(pattern -> areas.add(new Area(pattern, mapping, spot(policy, pattern))))));
        areas.sort(Comparator.comparingInt((Area area) -> -area.spot.policy.strictness())
                .thenComparing(area -> area.spot.exact));
    }

    private static Stream<UrlPattern> patternsOf(Mapping mapping, ContextConfig context) {
        return mapping.target() instanceof Mapping.ServletName named
                ? context.webApp().servletMappings().stream()
                        .filter(servlet -> named.covers(servlet.component()))
                        .map(servlet -> (UrlPattern) servlet.target())
                : Stream.of((UrlPattern) mapping.target());
    }

    private Spot spot(LinkPolicy policy, UrlPattern pattern) {
        boolean extension = pattern.form() == UrlPattern.Form.EXTENSION;
        return new Spot(
                policy,
                segments(contextPath + (extension ? "" : pattern.literal())),
                extension ? PercentCoding.encodePath(pattern.literal()) : "",
                pattern.form() == UrlPattern.Form.EXACT);
    }

    private static int segments(String path) {
        return LinkSyntax.level(path, path.length());
    }

    /** A link stays inside its mount, where the application's cookies and the mount's script expect it. */
    private Spot insideMount(Spot spot, String path) {
        for (String mount : mounts) {
            if (Mount.isUnder(path, mount)) {
                return new Spot(spot.policy, Math.max(spot.plainSegments, segments(mount)), spot.extension, spot.exact);
            }
        }
        return spot;
    }

    /** {@code path} is decoded. */
    @Nullable
    Spot find(String path, String client) {
        if (!path.regionMatches(ignoreCase, 0, contextPath, 0, contextPath.length())
                || path.startsWith(Registry.RESERVED_PATH)) {
            return null;
        }
        String inner = path.substring(contextPath.length());
        for (Area area : areas) {
            if (fits(area.pattern, inner)
                    && area.mapping.exclusion(inner, client).isEmpty()) {
                return insideMount(area.spot, path);
            }
        }
        return null;
    }

    private boolean fits(UrlPattern pattern, String path) {
        String literal = pattern.literal();
        int from = pattern.form() == UrlPattern.Form.EXTENSION ? path.length() - literal.length() : 0;
        return path.regionMatches(ignoreCase, from, literal, 0, literal.length())
                && switch (pattern.form()) {
                    case EXACT -> path.length() == literal.length();
                    case PATH -> path.length() == literal.length() || path.charAt(literal.length()) == '/';
                    case OPEN_ENDED, EXTENSION, DEFAULT -> true;
                };
    }

    boolean hasStickyLinks() {
        return areas.stream().anyMatch(area -> area.spot.policy.sticky());
    }
}

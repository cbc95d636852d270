package io.gatehouse.web.core.component;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.http.PercentCoding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A place at which an application appears that believes it lives at another. Both paths are percent-encoded, and
 * neither ends with a slash.
 */
public record Mount(String front, String back) {
    /** What a connector translates. */
    public enum AutoRewrite {
        OFF,
        HEADER,
        BODY
    }

    public static final Parameter<AutoRewrite> AUTO_REWRITE = Parameter.of(
                    "AutoRewrite",
                    ValueTypes.choice(
                            AutoRewrite.class,
                            Map.of("none", AutoRewrite.OFF, "false", AutoRewrite.OFF, "headers", AutoRewrite.HEADER)),
                    "header translates URLs in Location and the like, and cookies' paths and domains. body also those in"
                            + " pages, style sheets and scripts' requests, and makes pathinfo the default MappingType.")
            .byDefault("header");
    public static final Parameter<String> URI_PREFIX = Parameter.of(
                    "URIPrefix",
                    ValueTypes.matching("path", "/|(/[\\w.~%@:+,=-]+)+/?|").map(path -> path.replaceFirst("/$", "")),
                    "Put in front of the path info.")
            .byDefault("");

    public static MappingType mappingType(Settings connector) {
        return connector.get(AUTO_REWRITE) == AutoRewrite.BODY && !connector.isSet(MappingType.PARAMETER)
                ? MappingType.PATHINFO
                : connector.get(MappingType.PARAMETER);
    }

    /** The longest first. */
    public static List<Mount> allOf(ContextConfig context) {
        List<Mount> mounts = new ArrayList<>();
        for (Mapping mapping : context.webApp().servletMappings()) {
            if (context.webApp().servlets().get(mapping.component()) instanceof ComponentConfig.Declared servlet
                    && servlet.plays(Roles.CONNECTOR)
                    && servlet.settings().find(AUTO_REWRITE).equals(Optional.of(AutoRewrite.BODY))
                    && mappingType(servlet.settings()) == MappingType.PATHINFO
                    && mapping.target() instanceof UrlPattern pattern
                    && pattern.form() != UrlPattern.Form.EXACT) {
                String base = pattern.form() == UrlPattern.Form.PATH
                        ? pattern.literal()
                        : pattern.form() == UrlPattern.Form.OPEN_ENDED
                                ? pattern.literal().replaceFirst("/[^/]*$", "")
                                : "";
                mounts.add(new Mount(
                        PercentCoding.encodePath(context.path() + base),
                        servlet.settings().get(URI_PREFIX)));
            }
        }
        mounts.removeIf(mount -> mount.front.equals(mount.back));
        mounts.sort(Comparator.comparingInt(mount -> -mount.front.length()));
        return List.copyOf(mounts);
    }

    public boolean contains(String rawPath) {
        return isUnder(rawPath, front);
    }

    /** Whether a path is still as the application wrote it. The page's script decides in the same way. */
    public boolean isStray(String rawPath) {
        return isUnder(rawPath, back) && (isUnder(back, front) || !contains(rawPath));
    }

    public static boolean isUnder(String path, String base) {
        return path.startsWith(base)
                && (path.length() == base.length()
                        || path.startsWith("/", base.length())
                        || path.startsWith(";", base.length()));
    }
}

package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.config.xml.XmlElement;
import io.gatehouse.config.xml.XmlReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads one web.xml. */
final class WebXmlReader {
    private static final List<String> ELEMENTS = List.of(
            "context-param",
            "filter",
            "filter-mapping",
            "servlet",
            "servlet-mapping",
            "error-page",
            "mime-mapping",
            "listener",
            "session-config",
            "distributable",
            "display-name",
            "description",
            "icon");
    private static final Map<String, String> WITHOUT_EFFECT = Map.of(
            "listener", "The end of a session is always passed on to the components that need it.",
            "session-config", "Timeouts are parameters of the SessionManagementFilter.",
            "distributable", "Nodes share sessions through the session store.");
    private static final ValueType<String> MIME_TYPE = ValueTypes.matching("media type", "[\\w.+-]+/[ -~]+");

    private final Catalog catalog;
    private final Variables variables;
    private final Diagnostics diagnostics;
    private final ElementValues values;

    WebXmlReader(Catalog catalog, Variables variables, Diagnostics diagnostics) {
        this.catalog = catalog;
        this.variables = variables;
        this.diagnostics = diagnostics;
        this.values = new ElementValues(variables, diagnostics);
    }

    Optional<WebApp> read(Path file, Path docBase, Path staticRoot) {
        return XmlReader.read(file, "web-app", diagnostics).flatMap(root -> read(root, docBase, staticRoot));
    }

    private Optional<WebApp> read(XmlElement root, Path docBase, Path staticRoot) {
        root.allowOnly(ELEMENTS, diagnostics);
        WITHOUT_EFFECT.forEach((name, why) -> root.children(name)
                .forEach(element -> diagnostics.warning(element.location(), "<" + name + "> has no effect. " + why)));
        SettingsReader settings = new SettingsReader(variables, docBase, diagnostics);
        ComponentReader components = new ComponentReader(root, catalog, docBase, settings, values, diagnostics);
        Map<String, ComponentConfig> filters = components.read(Kind.FILTER);
        Map<String, ComponentConfig> servlets = components.read(Kind.SERVLET);
        MappingReader mappings = new MappingReader(root, components, values, diagnostics);
        List<Mapping> filterMappings = mappings.read(Kind.FILTER);
        List<Mapping> servletMappings = mappings.read(Kind.SERVLET);
        Map<Integer, Path> errorPages = errorPages(root, staticRoot);
        Map<String, String> mimeTypes = mimeTypes(root);
        return settings.read(
                        "<context-param>",
                        root.location(),
                        WebApp.CONTEXT_PARAMETERS,
                        values.parameters(root, "context-param"))
                .map(context ->
                        new WebApp(context, filters, servlets, filterMappings, servletMappings, errorPages, mimeTypes));
    }

    private Map<Integer, Path> errorPages(XmlElement root, Path staticRoot) {
        ValueType<Path> file =
                ValueTypes.PATH.map(location -> ValueTypes.FILE.parser().parse("." + location, staticRoot));
        Map<Integer, Path> pages = new HashMap<>();
        for (XmlElement page : root.children("error-page")) {
            page.allowOnly(List.of("error-code", "location", "description"), diagnostics);
            Optional<Integer> code = values.required(page, "error-code", ValueTypes.ERROR_STATUS);
            values.required(page, "location", file)
                    .ifPresent(path -> code.ifPresent(status -> pages.put(status, path)));
        }
        return Map.copyOf(pages);
    }

    private Map<String, String> mimeTypes(XmlElement root) {
        Map<String, String> types = new HashMap<>();
        for (XmlElement mapping : root.children("mime-mapping")) {
            mapping.allowOnly(List.of("extension", "mime-type"), diagnostics);
            Optional<String> extension = values.required(mapping, "extension", ValueTypes.TOKEN)
                    .map(written -> written.replaceFirst("^\\.", "").toLowerCase(Locale.ROOT));
            values.required(mapping, "mime-type", MIME_TYPE)
                    .ifPresent(type -> extension.ifPresent(key -> types.put(key, type)));
        }
        return Map.copyOf(types);
    }
}

package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.load.Catalog;
import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ConnectorConfig;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.CredentialReference;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.UserClasses;
import io.gatehouse.web.core.page.StaticFiles;
import io.gatehouse.web.dispatch.routing.ContextRouter;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Every component that this installation knows. */
public final class ComponentCatalog implements Catalog {
    /** In no real range, so that mappings are reviewed as they apply to a client from outside. */
    private static final String OUTSIDER = "203.0.113.1";

    private final Map<String, ComponentType> types = new TreeMap<>();

    private final List<Feature> features =
            ServiceLoader.load(Feature.class, ComponentCatalog.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList();

    public ComponentCatalog() {
        features.forEach(feature -> feature.components()
                .forEach(type -> types.put(type.declaration().name(), type)));
    }

    /** The feature that implements this interface. */
    <T> T feature(Class<T> kind) {
        return features.stream()
                .filter(kind::isInstance)
                .map(kind::cast)
                .findFirst()
                .orElseThrow();
    }

    Servlet defaultServlet(ContextConfig context) {
        return features.stream()
                .flatMap(feature -> feature.defaultServlet(context).stream())
                .findFirst()
                .orElseThrow();
    }

    void publish(Registry registry, Services services) {
        features.forEach(feature -> feature.publish(registry, services));
    }

    ComponentType type(Declaration declaration) {
        return requireNonNull(types.get(declaration.name()));
    }

    @Override
    public List<Declaration> declarations() {
        return types.values().stream().map(ComponentType::declaration).toList();
    }

    @Override
    public boolean hasClass(String className, Declaration.Kind kind, Path docBase) {
        return UserClasses.exists(className, kind == Declaration.Kind.FILTER ? Filter.class : Servlet.class, docBase);
    }

    @Override
    public boolean hasStep(String className, Path folder) {
        return UserClasses.exists(className, LoginStep.class, folder);
    }

    @Override
    public void review(GatewayConfig config, Diagnostics diagnostics) {
        features.forEach(feature -> feature.review(config, diagnostics));
        config.contexts().forEach(context -> review(context, config.auth(), diagnostics));
        Set<Path> files = new LinkedHashSet<>(diagnostics.files());
        config.connectors()
                .forEach(connector -> connector
                        .certificate()
                        .ifPresent(source -> files.addAll(review(connector, source, diagnostics))));
        config.contexts().forEach(context -> new StaticFiles(context.staticRoot()).refuseKeysAmong(files, diagnostics));
    }

    /** Returns its files. The listeners follow those by themselves, so only a faulty one leads to a reload. */
    private static List<Path> review(ConnectorConfig connector, CertificateSource source, Diagnostics diagnostics) {
        List<Path> files = List.of();
        try {
            CredentialReference reference = CredentialReference.of(source, KeyAccess.ofProcess());
            files = reference.files();
            reference.read();
        } catch (KeyboxException e) {
            files.forEach(diagnostics::dependsOn);
            diagnostics.error(connector.location(), "<SSL>: the certificate cannot be used: " + e.getMessage() + ".");
        }
        return files;
    }

    private void review(ContextConfig context, AuthConfig auth, Diagnostics diagnostics) {
        WebApp webApp = context.webApp();
        Set<List<ComponentConfig>> chains = chains(context);
        webApp.components().forEach(component -> {
            if (component instanceof ComponentConfig.Declared declared) {
                type(declared.declaration()).review().accept(new Review(declared, context, auth, chains, diagnostics));
            } else {
                try {
                    ComponentInstance.flagsOf(component);
                } catch (InvalidValueException e) {
                    diagnostics.error(component.location(), "'" + component.name() + "': RequestFlags: " + e.reason());
                }
            }
        });
        Set<String> mapped =
                webApp.filterMappings().stream().map(Mapping::component).collect(Collectors.toSet());
        webApp.filters().values().stream()
                .filter(filter -> !mapped.contains(filter.name()))
                .forEach(filter -> diagnostics.warning(
                        filter.location(), "filter '" + filter.name() + "' is not mapped, so it never runs."));
    }

    /** The chain, with its servlet last, of one sample path for each pattern. */
    private static Set<List<ComponentConfig>> chains(ContextConfig context) {
        WebApp webApp = context.webApp();
        ContextRouter router = new ContextRouter(context);
        return Stream.concat(webApp.filterMappings().stream(), webApp.servletMappings().stream())
                .filter(mapping -> mapping.target() instanceof UrlPattern)
                .map(mapping -> router.route(sample((UrlPattern) mapping.target()), OUTSIDER))
                .map(route -> Stream.concat(
                                route.filters().stream()
                                        .map(mapping ->
                                                requireNonNull(webApp.filters().get(mapping.component()))),
                                route.servlet().stream()
                                        .map(mapping ->
                                                requireNonNull(webApp.servlets().get(mapping.component()))))
                        .toList())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private static String sample(UrlPattern pattern) {
        return switch (pattern.form()) {
            case EXACT -> pattern.literal();
            case PATH, DEFAULT -> pattern.literal() + "/~";
            case OPEN_ENDED -> pattern.literal() + "~";
            case EXTENSION -> "/~" + pattern.literal();
        };
    }
}

package io.gatehouse.config.load;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.AuthReader;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.HostConfig;
import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.config.variable.Variables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a configuration folder: a web.xml alone, or a navajo.xml with one web.xml for each context. */
public final class ConfigLoader {
    private final Catalog catalog;
    private final Variables variables;
    private final boolean connectors;

    public ConfigLoader(Catalog catalog, Variables variables) {
        this(catalog, variables, false);
    }

    /** With {@code connectors}, navajo.xml's Connector and SSL elements count. */
    public ConfigLoader(Catalog catalog, Variables variables, boolean connectors) {
        this.connectors = connectors;
        this.catalog = catalog;
        this.variables = variables;
    }

    public LoadResult load(Path folder) {
        return load(folder, new Diagnostics());
    }

    /** For files that somebody without a login on this machine may have written. */
    public LoadResult loadRevision(Path folder) {
        return load(folder, new Diagnostics(Optional.of(folder).filter(any -> !variables.allowsExec())));
    }

    private LoadResult load(Path folder, Diagnostics diagnostics) {
        Optional<GatewayConfig> config = read(folder, diagnostics);
        findUnreadFiles(folder, config, diagnostics);
        if (diagnostics.errorCount() == 0) {
            if (connectors && config.orElseThrow().connectors().isEmpty()) {
                diagnostics.warning(
                        new Location(folder.toString(), 0),
                        "No <Connector> of a navajo.xml has a port, so --http-port and --https-port hold in spite of --connectors.");
            }
            catalog.review(config.orElseThrow(), diagnostics);
        }
        return new LoadResult(
                config.filter(any -> diagnostics.errorCount() == 0), diagnostics.inFileOrder(), diagnostics.files());
    }

    private static void findUnreadFiles(Path folder, Optional<GatewayConfig> config, Diagnostics diagnostics) {
        MisnamedFiles misnamed = new MisnamedFiles(diagnostics);
        Stream.of("auth.xml", "navajo.xml").map(folder::resolve).forEach(misnamed::checkSpelling);
        Path lone = folder.resolve("web.xml");
        if (!MisnamedFiles.isThere(folder.resolve("navajo.xml"))) {
            misnamed.checkSpelling(lone);
        } else if (Files.exists(lone)) {
            diagnostics.warning(
                    new Location(lone.toString(), 0),
                    "This file is not read. With a navajo.xml, each context has its own WEB-INF/web.xml.");
        }
        List<Path> folders = Stream.concat(
                        Stream.of(folder),
                        config.stream()
                                .flatMap(read -> read.contexts().stream())
                                .map(ContextConfig::docBase))
                .flatMap(base -> Stream.of(base, base.resolve("WEB-INF")))
                .toList();
        misnamed.checkContent(folder.resolve("auth.xml"), "auth", folders);
        misnamed.checkContent(folder.resolve("navajo.xml"), "Navajo", List.of(folder));
    }

    private Optional<GatewayConfig> read(Path folder, Diagnostics diagnostics) {
        AuthConfig auth = new AuthReader(folder, name -> catalog.hasStep(name, folder), variables, diagnostics).read();
        WebXmlReader webXml = new WebXmlReader(catalog, variables, diagnostics);
        if (MisnamedFiles.isThere(folder.resolve("navajo.xml"))) {
            return new NavajoReader(
                            folder, webXml, new SettingsReader(variables, folder, diagnostics), diagnostics, connectors)
                    .read(auth);
        }
        if (!Files.exists(folder.resolve("web.xml"))) {
            diagnostics.error(
                    new Location(folder.toString(), 0),
                    Files.isDirectory(folder)
                            ? "The folder holds neither a web.xml nor a navajo.xml."
                            : "This is not a folder. A configuration is a folder with a web.xml or a navajo.xml.");
            return Optional.empty();
        }
        // Keys and scripts lie beside a lone web.xml, so only its htdocs folder is ever served.
        Path staticRoot = folder.resolve("htdocs");
        return webXml.read(folder.resolve("web.xml"), folder, staticRoot).map(webApp -> {
            ContextPolicy policy = ContextPolicy.simple(webApp.contextParameters());
            ContextConfig root = new ContextConfig("default", "", folder, staticRoot, policy, webApp);
            HostConfig host = new HostConfig("default", List.of(), List.of(root));
            return new GatewayConfig(List.of(host), host, RequestLimits.DEFAULT, auth, List.of());
        });
    }
}

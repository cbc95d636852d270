package io.gatehouse.config.load;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.HostConfig;
import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.config.xml.XmlElement;
import io.gatehouse.config.xml.XmlReader;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads navajo.xml: hosts, their contexts and the limits on requests. */
final class NavajoReader {
    private final Path folder;
    private final WebXmlReader webXml;
    private final SettingsReader settings;
    private final Diagnostics diagnostics;
    private final Optional<ConnectorReader> connectors;

    NavajoReader(
            Path folder,
            WebXmlReader webXml,
            SettingsReader settings,
            Diagnostics diagnostics,
            boolean followConnectors) {
        this.connectors =
                followConnectors ? Optional.of(new ConnectorReader(folder, settings, diagnostics)) : Optional.empty();
        this.folder = folder;
        this.webXml = webXml;
        this.settings = settings;
        this.diagnostics = diagnostics;
    }

    Optional<GatewayConfig> read(AuthConfig auth) {
        return XmlReader.read(folder.resolve("navajo.xml"), "Navajo", diagnostics)
                .flatMap(root -> {
                    if (root.child("Service").isEmpty()) {
                        return readService(root, auth);
                    }
                    root.allowOnly(List.of("Service"), diagnostics);
                    return root.onlyChild("Service", diagnostics).flatMap(service -> readService(service, auth));
                });
    }

    private Optional<GatewayConfig> readService(XmlElement service, AuthConfig auth) {
        service.allowOnly(List.of("Engine", "Server", "Connector", "Core", "Timer", "Qos"), diagnostics);
        HttpdElements httpd = new HttpdElements(service, settings, diagnostics);
        httpd.warnOfTheRest();
        RequestLimits limits = httpd.limits();
        return service.onlyChild("Engine", diagnostics)
                .flatMap(engine -> readEngine(engine, httpd.aliases(connectors), limits, auth));
    }

    private Optional<GatewayConfig> readEngine(
            XmlElement engine, Map<String, List<String>> aliases, RequestLimits limits, AuthConfig auth) {
        engine.allowOnly(List.of("Host", "HttpSession"), diagnostics);
        engine.children("HttpSession")
                .forEach(element -> diagnostics.warning(
                        element.location(),
                        "<HttpSession> has no effect. Sessions are set up by a SessionManagementFilter."));
        Map<String, HostConfig> hosts = new LinkedHashMap<>();
        for (XmlElement element : engine.children("Host")) {
            readHost(element, aliases).ifPresent(host -> {
                if (hosts.put(host.name(), host) != null) {
                    diagnostics.error(element.location(), "The host '" + host.name() + "' is declared twice.");
                }
            });
        }
        if (engine.children("Host").isEmpty()) {
            diagnostics.error(engine.location(), "<Engine> needs a <Host>.");
        }
        return settings.attributes(engine, NavajoAttributes.ENGINE)
                .flatMap(values -> defaultHost(engine, values, hosts))
                .map(host -> new GatewayConfig(
                        List.copyOf(hosts.values()),
                        host,
                        limits,
                        auth,
                        connectors.map(ConnectorReader::connectors).orElse(List.of())));
    }

    private Optional<HostConfig> defaultHost(XmlElement engine, Settings values, Map<String, HostConfig> hosts) {
        Optional<String> name = values.find(NavajoAttributes.DEFAULT_HOST);
        if (name.isEmpty() && hosts.size() <= 1) {
            return hosts.values().stream().findFirst();
        }
        HostConfig host = hosts.get(name.orElse(""));
        if (host == null) {
            diagnostics.error(
                    engine.location(),
                    "<Engine>: defaultHost "
                            + name.map(given -> "'" + given + "' is not a host. ")
                                    .orElse("is needed. ") + Suggestions.among(name.orElse(""), hosts.keySet()));
        }
        return Optional.ofNullable(host);
    }

    private Optional<HostConfig> readHost(XmlElement host, Map<String, List<String>> aliases) {
        host.allowOnly(List.of("Context"), diagnostics);
        if (host.children("Context").isEmpty()) {
            diagnostics.error(host.location(), "<Host> needs a <Context>.");
        }
        Optional<String> name = settings.attributes(host, List.of(NavajoAttributes.HOST_NAME))
                .map(values -> values.get(NavajoAttributes.HOST_NAME));
        Map<String, ContextConfig> contexts = new LinkedHashMap<>();
        for (XmlElement element : host.children("Context")) {
            readContext(element, name.orElse("")).ifPresent(context -> {
                if (contexts.put(context.path(), context) != null) {
                    diagnostics.error(
                            element.location(), "The host already has a context at '" + context.path() + "'.");
                }
            });
        }
        return name.map(
                own -> new HostConfig(own, aliases.getOrDefault(own, List.of()), List.copyOf(contexts.values())));
    }

    private Optional<ContextConfig> readContext(XmlElement context, String host) {
        context.allowOnly(List.of(), diagnostics);
        return settings.attributes(context, NavajoAttributes.CONTEXT).flatMap(values -> {
            Path docBase = values.get(NavajoAttributes.DOC_BASE);
            Path file = docBase.resolve("WEB-INF/web.xml");
            new MisnamedFiles(diagnostics).checkSpelling(file);
            return webXml.read(file, docBase, docBase)
                    .map(webApp -> new ContextConfig(
                            host,
                            values.get(NavajoAttributes.PATH),
                            docBase,
                            docBase,
                            NavajoAttributes.policy(values, webApp),
                            webApp));
        });
    }
}

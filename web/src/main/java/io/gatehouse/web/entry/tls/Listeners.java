package io.gatehouse.web.entry.tls;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.config.model.ConnectorConfig;
import io.gatehouse.config.model.ConnectorConfig.Listen;
import io.gatehouse.config.model.ConnectorConfig.Ssl;
import io.gatehouse.config.model.Connectors;
import io.gatehouse.edge.server.EdgeServer;
import io.gatehouse.edge.server.TlsRules;
import io.gatehouse.edge.server.TlsSelector;
import io.gatehouse.ejb.CertificateWatch;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.keybox.Credential;
import io.gatehouse.web.core.component.Threads;
import io.gatehouse.web.dispatch.Activation;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the ports, and the TLS on each, in line with the configuration and the certificates. */
public final class Listeners implements AutoCloseable {
    private final ProcessSettings settings;
    private final Ports publicPorts;
    private final Ports adminPort;
    private final CertificateWatch expiry;
    private final List<CertificateSource> given;
    /** With a thread for tokens, so that an HSM which hangs does not hold up the files. */
    private final ScheduledExecutorService looks = Executors.newScheduledThreadPool(2, Threads.named("certificates"));

    private final Map<String, InetAddress> resolved = new HashMap<>();
    private volatile Map<CertificateSource, WatchedCertificate> watched = Map.of();
    private List<Credential> issued = List.of();
    private @Nullable Activation inService;
    private Selectors selectors = new Selectors();
    private CertificateWatch.Registration warnings = () -> {};

    /** The ports open with the first configuration. */
    public Listeners(ProcessSettings settings, EdgeServer clients, EdgeServer admins, CertificateWatch expiry) {
        this.settings = settings;
        this.publicPorts = new Ports(clients, settings.listeners().proxyProtocol());
        this.adminPort = new Ports(admins, false);
        this.expiry = expiry;
        this.given = settings.certificates().given().isEmpty()
                ? List.of(CertificateSource.of(
                        settings.home().resolve("tls/certificate.pem").toString(),
                        settings.home().resolve("tls/key.pem").toString()))
                : settings.certificates().given();
        long millis = Math.min(1000, 4 * settings.pollInterval().toMillis());
        ScheduledFuture<?> unusedForFiles =
                looks.scheduleWithFixedDelay(() -> look(false), millis, millis, TimeUnit.MILLISECONDS);
        ScheduledFuture<?> unusedForTokens =
                looks.scheduleWithFixedDelay(() -> look(true), millis, 3 * millis, TimeUnit.MILLISECONDS);
    }

    /** Throws, and changes nothing, if the configuration's ports or certificates cannot be served. */
    public void follow(Activation activation) {
        Map<CertificateSource, WatchedCertificate> known = watched;
        Map<CertificateSource, WatchedCertificate> needed = new HashMap<>();
        Stream.concat(
                        given.stream(),
                        activation.config().connectors().stream()
                                .flatMap(connector -> connector.certificate().stream()))
                .forEach(source -> needed.computeIfAbsent(
                        source, any -> known.containsKey(source) ? known.get(source) : new WatchedCertificate(source)));
        serve(activation, needed);
    }

    /** Those from the database. They come before all others for their names. Throws, and changes nothing, if one cannot be served. */
    public synchronized void serveIssued(List<Credential> credentials) {
        List<Credential> before = issued;
        issued = credentials;
        try {
            serveAgain();
        } catch (RuntimeException e) {
            issued = before;
            throw e;
        }
    }

    private void look(boolean inTokens) {
        watched.values().stream()
                .filter(each -> each.asksToken() == inTokens)
                .forEach(each -> each.look(this::serveAgain));
    }

    private synchronized void serveAgain() {
        if (inService != null) {
            serve(inService, watched);
        }
    }

    private synchronized void serve(Activation activation, Map<CertificateSource, WatchedCertificate> certificates) {
        if (looks.isShutdown()) {
            return;
        }
        Selectors next = new Selectors(selectors);
        CertificatesByName ofProcess = new CertificatesByName(
                given.stream()
                        .map(source -> requireNonNull(certificates.get(source)).current())
                        .toList(),
                issued);
        TlsSelector forAdmins = next.byName(ofProcess, TlsRules.USUAL);
        Map<InetSocketAddress, Optional<TlsSelector>> wanted = new LinkedHashMap<>();
        byAddress(activation).forEach((address, sharing) -> {
            List<TlsSelector> each = sharing.stream()
                    .flatMap(connector -> connector.ssl().stream())
                    .map(ssl -> next.byHost(
                            ssl.certificate()
                                    .map(own -> new CertificatesByName(
                                            List.of(requireNonNull(certificates.get(own))
                                                    .current()),
                                            List.of()))
                                    .orElse(ofProcess),
                            new TlsRules(Set.of(), ssl.protocols(), ssl.ciphers()),
                            activation))
                    .toList();
            Connectors connectors = new Connectors(sharing);
            wanted.put(
                    address,
                    each.size() < 2
                            ? each.stream().findFirst()
                            : Optional.of(name ->
                                    each.get(connectors.positionFor(name)).forHost(name)));
        });
        publicPorts.become(wanted);
        adminPort.become(Map.of(address(new Listen(Optional.empty(), settings.adminPort())), Optional.of(forAdmins)));
        selectors = next;
        List<ConnectorConfig> secure = activation.config().connectors().stream()
                .filter(connector -> connector.ssl().isPresent())
                .toList();
        expiry.servedBy(name -> Optional.of(secure)
                .filter(any -> !any.isEmpty())
                .flatMap(any ->
                        secure.get(new Connectors(secure).positionFor(name)).certificate())
                .map(own -> requireNonNull(certificates.get(own)).current())
                .orElseGet(() -> ofProcess.all().get(ofProcess.positionFor(name)))
                .certificate());
        inService = activation;
        watched = certificates;
        warnings.close();
        warnings = expiry.watch(
                "the listeners",
                () -> certificates.values().stream()
                        .flatMap(each -> each.current().chain().stream())
                        .toList());
    }

    private Map<InetSocketAddress, List<ConnectorConfig>> byAddress(Activation activation) {
        List<ConnectorConfig> connectors = activation.config().connectors();
        connectors.forEach(this::requirePublicPort);
        Map<InetSocketAddress, List<ConnectorConfig>> byAddress = (connectors.isEmpty()
                        ? usualConnectors()
                        : connectors)
                .stream()
                        .collect(Collectors.groupingBy(
                                connector -> address(connector.listen()), LinkedHashMap::new, Collectors.toList()));
        byAddress.forEach((address, sharing) -> {
            if (sharing.stream()
                            .map(connector -> connector.ssl().isPresent())
                            .distinct()
                            .count()
                    > 1) {
                throw new IllegalStateException("Port " + address.getPort() + " cannot serve both HTTP and HTTPS.");
            }
        });
        return byAddress;
    }

    /** Requests are told apart by the number of their port alone, so another address would not help. */
    private void requirePublicPort(ConnectorConfig connector) {
        int port = connector.listen().port();
        if (port == settings.adminPort() || port == settings.listeners().consolePort()) {
            throw new IllegalStateException(connector.location() + ": Port " + port
                    + " belongs to the console. Give the connector another, or change gatehouse."
                    + (port == settings.adminPort() ? "admin-port." : "console-port."));
        }
    }

    private List<ConnectorConfig> usualConnectors() {
        return List.of(
                ConnectorConfig.on(settings.listeners().httpPort(), Optional.empty()),
                ConnectorConfig.on(
                        settings.httpsPort(),
                        Optional.of(new Ssl(Optional.empty(), TlsRules.USUAL.protocols(), TlsRules.USUAL.ciphers()))));
    }

    /** A name is looked up once, so that a new certificate neither waits for DNS nor moves a port. */
    private InetSocketAddress address(Listen listen) {
        return new InetSocketAddress(
                resolved.computeIfAbsent(
                        listen.address().orElse(settings.listeners().bind()), Listeners::resolve),
                listen.port());
    }

    private static InetAddress resolve(String name) {
        try {
            return InetAddress.getAllByName(name)[0];
        } catch (UnknownHostException e) {
            throw new IllegalStateException("'" + name + "' is not an address of this machine.", e);
        }
    }

    @Override
    public synchronized void close() {
        looks.shutdownNow();
        warnings.close();
    }
}

package io.gatehouse.web.entry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.edge.server.EdgeServer;
import io.gatehouse.edge.server.Limits;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.ejb.CertificateWatch;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.http.Refusal;
import io.gatehouse.testing.Programs;
import io.gatehouse.web.dispatch.Activation;
import io.gatehouse.web.dispatch.ComponentCatalog;
import io.gatehouse.web.dispatch.routing.Router;
import io.gatehouse.web.entry.tls.Listeners;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** Real listeners without a gateway behind them. They answer 404, with the subject of the client's certificate. */
public final class TestNode implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger("io.gatehouse.web.entry");

    public final ProcessSettings settings;
    public final CertificateWatch expiry;
    public final Listeners listeners;
    public final List<String> log = new CopyOnWriteArrayList<>();
    public volatile Predicate<ServerExchange> answeredFirst = exchange -> false;

    private final Path folder;
    private final EdgeServer server;
    private final Handler logged = new Handler() {
        @Override
        public void publish(LogRecord line) {
            log.add(line.getMessage());
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    /** {@code given} are settings, without their prefix. */
    public TestNode(Path folder, Map<String, String> given, Clock clock) {
        Map<String, String> values = new HashMap<>(Map.of("home", folder.toString(), "config-poll-millis", "10"));
        List.of("http-port", "https-port", "admin-port", "console-port")
                .forEach(name -> values.put(name, String.valueOf(Programs.freePort())));
        values.putAll(given);
        this.folder = folder;
        settings = ProcessSettings.read(name -> Optional.ofNullable(values.get(name.substring("gatehouse.".length()))));
        expiry = new CertificateWatch(folder, Duration.ofDays(10), clock);
        Duration patience = Duration.ofSeconds(30);
        server = new EdgeServer(
                "test",
                new Limits(100, 100, patience, patience, patience, 0, 10, 100, 16, 8, 16 << 20, List.of()),
                this::answer);
        listeners = new Listeners(settings, server, server, expiry);
        LOG.addHandler(logged);
    }

    private void answer(ServerExchange exchange) {
        if (!answeredFirst.test(exchange)) {
            exchange.refuse(exchange.request()
                    .fault()
                    .orElse(new Refusal(
                            404,
                            "client "
                                    + exchange.peer().tls().stream()
                                            .flatMap(tls -> tls.certificates().stream())
                                            .map(X509Certificate::getSubjectX500Principal)
                                            .limit(1)
                                            .toList())));
        }
    }

    /** With the hosts a.test, which is the default, and b.test. */
    public LoadResult load(String connectors) throws IOException {
        Files.writeString(
                Files.createDirectories(folder.resolve("site/WEB-INF")).resolve("web.xml"), "<web-app/>");
        String context = "<Context docBase='site' unsecureConnection='redirect'/>";
        Files.writeString(
                folder.resolve("navajo.xml"),
                "<Navajo><Service>" + connectors + "<Engine defaultHost='a.test'><Host name='a.test'>" + context
                        + "</Host><Host name='b.test'>" + context + "</Host></Engine></Service></Navajo>");
        return new ConfigLoader(
                        new ComponentCatalog(),
                        settings.variables(),
                        settings.certificates().connectors())
                .load(folder);
    }

    public Router serve(String connectors, Map<String, Set<X509Certificate>> clientAuthorities) throws IOException {
        LoadResult result = load(connectors);
        GatewayConfig config = result.config().orElseThrow(() -> new AssertionError(result.report()));
        Router router = new Router(config);
        listeners.follow(new Activation(config, router, clientAuthorities));
        return router;
    }

    /** Before the handshake. An empty name is not sent. */
    public static SSLSocket connect(SSLContext client, int port, String name) throws IOException {
        SSLSocket socket = (SSLSocket) client.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setServerNames(name.isEmpty() ? List.of() : List.of(new SNIHostName(name)));
        socket.setSSLParameters(parameters);
        socket.setSoTimeout(10_000);
        return socket;
    }

    /** The whole response. The connection stays open. */
    public static String get(Socket socket, String host, String target) throws IOException {
        socket.getOutputStream()
                .write(("GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n").getBytes(ISO_8859_1));
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            if (next < 0) {
                throw new IOException("The connection was closed after: " + head);
            }
            head.append((char) next);
        }
        int length = Integer.parseInt(head.toString().replaceFirst("(?is).*content-length: (\\d+).*", "$1"));
        return head + new String(socket.getInputStream().readNBytes(length), ISO_8859_1);
    }

    @Override
    public void close() {
        LOG.removeHandler(logged);
        listeners.close();
        server.close();
    }
}

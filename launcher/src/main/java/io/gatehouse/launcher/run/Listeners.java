package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Where the gateway listens. */
public record Listeners(InetAddress address, int httpPort, int httpsPort, int adminPort) {

    public Listeners {
        if (Stream.of(httpPort, httpsPort, adminPort)
                        .filter(port -> port >= 1 && port <= 65_535)
                        .distinct()
                        .count()
                < 3) {
            throw new Failure("The three ports must differ, and lie between 1 and 65535.");
        }
    }

    /** Fails, before anything has been started, if one of the ports cannot be had. */
    public void requireFree() {
        Map<String, Integer> ports =
                new TreeMap<>(Map.of("--http-port", httpPort, "--https-port", httpsPort, "--admin-port", adminPort));
        ports.forEach((option, port) -> requireFree(address, port, option));
    }

    void requireFreeAdminPort() {
        requireFree(address, adminPort, "--admin-port");
    }

    /** For a stock server's own listener behind these. */
    public void requireFreeBeside(int consolePort) throws UnknownHostException {
        if (consolePort < 1
                || consolePort > 65_535
                || List.of(httpPort, httpsPort, adminPort).contains(consolePort)) {
            throw new Failure(
                    "Port " + consolePort + " cannot be the server's own. Choose another with --console-port.");
        }
        requireFree(InetAddress.getAllByName("127.0.0.1")[0], consolePort, "--console-port");
    }

    private static void requireFree(InetAddress address, int port, String option) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(address, port));
        } catch (IOException e) {
            throw new Failure(
                    "Port " + port + " on " + address.getHostAddress() + " cannot be used: " + e.getMessage()
                            + ". Choose another with " + option + ".",
                    e);
        }
    }

    /** The name under which somebody on this machine reaches the gateway. */
    public String host() {
        if (address.isAnyLocalAddress() || address.equals(InetAddress.getLoopbackAddress())) {
            return "localhost";
        }
        return address.getHostAddress().contains(":") ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }

    static int freeLoopbackPort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0])) {
            return socket.getLocalPort();
        }
    }
}

package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Where the gateway listens. */
public record Listeners(InetAddress address, int httpPort, int httpsPort, int adminPort) {

    /** Fails, before anything has been started, if one of the ports cannot be had. */
    void requireFree() {
        Map<String, Integer> ports =
                new TreeMap<>(Map.of("--http-port", httpPort, "--https-port", httpsPort, "--admin-port", adminPort));
        if (Set.copyOf(ports.values()).size() < ports.size()
                || ports.values().stream().anyMatch(port -> port < 1 || port > 65_535)) {
            throw new Failure("The three ports must differ, and lie between 1 and 65535.");
        }
        ports.forEach((option, port) -> {
            try (ServerSocket socket = new ServerSocket()) {
                socket.bind(new InetSocketAddress(address, port));
            } catch (IOException e) {
                throw new Failure(
                        "Port " + port + " on " + address.getHostAddress() + " cannot be used: " + e.getMessage()
                                + ". Choose another with " + option + ".",
                        e);
            }
        });
    }

    /** The name under which somebody on this machine reaches the gateway. */
    String host() {
        if (address.isAnyLocalAddress() || address.equals(InetAddress.getLoopbackAddress())) {
            return "localhost";
        }
        return address.getHostAddress().contains(":") ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }
}

package io.gatehouse.http;

import io.gatehouse.config.pattern.Cidr;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Who sent a request, and to which address as the client sees it.
 *
 * @param authority the host, and the port if the client named one
 */
public record Origin(
        boolean secure, String authority, String clientAddress, String peerAddress, boolean viaTrustedProxy) {
    private static final Pattern AUTHORITY =
            Pattern.compile("(?:[\\w.-]{1,253}|\\[[0-9a-fA-F:.]{2,45}])(?::\\d{1,5})?");

    /** Most requests name the same host as the one before. */
    private static volatile String lastChecked = "localhost";

    /** X-Forwarded-For, -Proto and -Host count only if the peer is a trusted proxy. */
    public static Origin of(boolean secure, String host, String peer, Headers headers, List<Cidr> trustedProxies) {
        if (!Cidr.anyContains(trustedProxies, peer)) {
            return new Origin(secure, checked(host), peer, peer, false);
        }
        String client = peer;
        List<String> hops = headers.tokens("X-Forwarded-For");
        for (int i = hops.size() - 1; i >= 0 && Cidr.anyContains(trustedProxies, client); i--) {
            client = Cidr.address(hops.get(i).replaceFirst("^\\[(.*)](?::\\d+)?$|^([\\d.]+):\\d+$", "$1$2"))
                    .orElseThrow(() -> new Refusal(400, "X-Forwarded-For holds something other than addresses."))
                    .getHostAddress();
        }
        return new Origin(
                last(headers, "X-Forwarded-Proto")
                        .map(scheme -> scheme.equals("https") || scheme.equals("wss"))
                        .orElse(secure),
                checked(last(headers, "X-Forwarded-Host").orElse(host)),
                client,
                peer,
                true);
    }

    private static Optional<String> last(Headers headers, String name) {
        return headers.tokens(name).stream().reduce((earlier, later) -> later);
    }

    private static String checked(String authority) {
        if (!authority.equals(lastChecked)) {
            if (!AUTHORITY.matcher(authority).matches()) {
                throw new Refusal(400, "The Host header is not a host name.");
            }
            lastChecked = authority;
        }
        return authority;
    }

    public String scheme() {
        return secure ? "https" : "http";
    }

    /** In lower case, without port or trailing dot. */
    public String host() {
        String host = hasPort() ? authority.substring(0, authority.lastIndexOf(':')) : authority;
        return (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
    }

    public int port() {
        return hasPort() ? Integer.parseInt(authority.substring(authority.lastIndexOf(':') + 1)) : secure ? 443 : 80;
    }

    private boolean hasPort() {
        return authority.lastIndexOf(':') > authority.lastIndexOf(']');
    }

    /** Such as {@code https://example.org:8443}. */
    public String url() {
        return scheme() + "://" + authority;
    }

    /** What a limit counts by: the address, or for IPv6 its /64 network, which one client controls whole. */
    public String clientNetwork() {
        return Cidr.address(clientAddress)
                .map(InetAddress::getAddress)
                .filter(bytes -> bytes.length == 16)
                .map(bytes -> HexFormat.of().formatHex(bytes, 0, 8))
                .orElse(clientAddress);
    }
}

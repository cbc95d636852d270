package io.gatehouse.config.pattern;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A range of IPv4 or IPv6 addresses. No name is ever looked up. */
public final class Cidr implements TextPattern {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern LITERAL =
            Pattern.compile(OCTET + "(?:\\." + OCTET + "){3}|[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,43}");

    private final String written;
    private final byte[] network;
    private final int bits;

    private Cidr(String written, byte[] network, int bits) {
        this.written = written;
        this.network = network;
        this.bits = bits;
    }

    /** Reads {@code address/bits}, or an address alone. */
    public static Cidr parse(String written) {
        String[] parts = written.split("/", 2);
        byte[] network = address(parts[0])
                .orElseThrow(() -> new InvalidValueException(
                        "'" + written + "' is not an IP address or a range such as 10.0.0.0/8"))
                .getAddress();
        int most = network.length * Byte.SIZE;
        if (parts.length == 2 && (!parts[1].matches("\\d{1,3}") || Integer.parseInt(parts[1]) > most)) {
            throw new InvalidValueException("the prefix length in '" + written + "' must be from 0 to " + most);
        }
        return new Cidr(written, network, parts.length == 2 ? Integer.parseInt(parts[1]) : most);
    }

    /** Reads ranges separated by commas or white space. */
    public static List<Cidr> parseList(String written) {
        return Arrays.stream(written.split("[\\s,]+"))
                .filter(range -> !range.isEmpty())
                .map(Cidr::parse)
                .toList();
    }

    public static boolean anyContains(List<Cidr> ranges, String address) {
        for (Cidr range : ranges) {
            if (range.test(address)) {
                return true;
            }
        }
        return false;
    }

    /** The address that a literal spells; nothing for any other text. */
    public static Optional<InetAddress> address(String text) {
        int zone = text.indexOf('%');
        String literal = zone < 0 ? text : text.substring(0, zone);
        if (!LITERAL.matcher(literal).matches()) {
            return Optional.empty();
        }
        try {
            // Brackets keep a malformed IPv6 literal from being taken for a host name.
            return Optional.of(InetAddress.getAllByName(literal.contains(":") ? "[" + literal + "]" : literal)[0]);
        } catch (UnknownHostException e) {
            return Optional.empty();
        }
    }

    /** What a limit counts by: the address, or for IPv6 its /64 network, which one client controls whole. */
    public static String clientNetwork(String client) {
        return address(client)
                .map(InetAddress::getAddress)
                .filter(bytes -> bytes.length == 16)
                .map(bytes -> HexFormat.of().formatHex(bytes, 0, 8))
                .orElse(client);
    }

    @Override
    public boolean test(String text) {
        return address(text).map(InetAddress::getAddress).filter(this::contains).isPresent();
    }

    private boolean contains(byte[] address) {
        if (address.length != network.length) {
            return false;
        }
        int whole = bits / Byte.SIZE;
        int rest = bits % Byte.SIZE;
        return Arrays.equals(address, 0, whole, network, 0, whole)
                && (rest == 0 || ((address[whole] ^ network[whole]) & 0xff) >> (Byte.SIZE - rest) == 0);
    }

    @Override
    public String toString() {
        return written;
    }
}

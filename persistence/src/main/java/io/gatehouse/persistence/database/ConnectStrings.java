package io.gatehouse.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.persistence.database.DatabaseAddress.Product;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads connection strings. A fault is an {@link IllegalArgumentException} that never repeats the password. */
public final class ConnectStrings {
    private static final int SOCKET_SECONDS = 5;
    private static final Pattern URI_FORM = Pattern.compile(
            "(?:postgres(?:ql)?:|mariadb:|mysql:)?//(?:([^:@/]*)(?::([^/]*))?@)?([^/?@]*)(?:/([^?@]*))?(?:\\?(.*))?");
    private static final Pattern KEYWORD = Pattern.compile("\\G\\s*(\\w+)\\s*=\\s*(?:'((?:\\\\.|[^'\\\\])*+)'|(\\S+))");
    private static final Pattern HOST = Pattern.compile("(\\[[0-9a-fA-F:.]+]|[\\w.-]*)(?::(\\d{1,5}))?");

    /** libpq's names and the driver's. */
    private static final Map<String, String> LIBPQ_OPTIONS = Map.ofEntries(
            Map.entry("user", "user"),
            Map.entry("password", "password"),
            Map.entry("sslmode", "sslmode"),
            Map.entry("sslrootcert", "sslrootcert"),
            Map.entry("sslcert", "sslcert"),
            Map.entry("sslkey", "sslkey"),
            Map.entry("sslpassword", "sslpassword"),
            Map.entry("sslnegotiation", "sslNegotiation"),
            Map.entry("channel_binding", "channelBinding"),
            Map.entry("connect_timeout", "connectTimeout"),
            Map.entry("application_name", "ApplicationName"),
            Map.entry("options", "options"),
            Map.entry("target_session_attrs", "targetServerType"),
            Map.entry("load_balance_hosts", "loadBalanceHosts"),
            Map.entry("keepalives", "tcpKeepAlive"));

    private static final Map<String, String> LIBPQ_VALUES = Map.of(
            "target_session_attrs=read-write", "primary",
            "target_session_attrs=primary", "primary",
            "target_session_attrs=any", "any",
            "load_balance_hosts=random", "true",
            "load_balance_hosts=disable", "false",
            "keepalives=1", "true",
            "keepalives=0", "false");

    private ConnectStrings() {}

    /** libpq's URI form, or its {@code keyword=value} form. */
    public static DatabaseAddress postgres(String text) {
        return postgres(text, System.getenv());
    }

    static DatabaseAddress postgres(String text, Map<String, String> environment) {
        Map<String, String> given = text.matches("(?s)\\w+\\s*=.*") ? keywords(text) : uri(text, "postgres");
        List<String> hosts = hosts(given, 5432);
        String user = given.getOrDefault("user", System.getProperty("user.name"));
        String database = requireNonNullElse(given.remove("dbname"), user);
        Map<String, String> properties = new HashMap<>(Map.of(
                "user", user,
                "ApplicationName", "gatehouse",
                "connectTimeout", "3",
                "socketTimeout", String.valueOf(SOCKET_SECONDS),
                "tcpKeepAlive", "true",
                "targetServerType", hosts.size() > 1 ? "primary" : "any",
                // Otherwise the text of an error can quote the values of a row.
                "logServerErrorDetail", "false"));
        given.forEach((name, value) -> {
            String property = LIBPQ_OPTIONS.get(name);
            if (property == null) {
                throw new IllegalArgumentException(
                        "'" + name + "' is not a connection option. Allowed: host, port, dbname, "
                                + String.join(", ", new TreeSet<>(LIBPQ_OPTIONS.keySet())));
            }
            properties.put(property, driverValue(name, value));
        });
        // For libpq it covers the whole handshake; the driver has a limit for each answer too.
        int handshakeSeconds = Integer.parseInt(given.getOrDefault("connect_timeout", "0"));
        if (handshakeSeconds > SOCKET_SECONDS) {
            properties.put("socketTimeout", String.valueOf(handshakeSeconds));
            properties.put("sslResponseTimeout", handshakeSeconds + "000");
        }
        RootCertificates.applyTo(properties, environment);
        return new DatabaseAddress(Product.POSTGRESQL, hosts, database, Map.copyOf(properties));
    }

    /** {@code //host:port/database?options}, with the options of the MariaDB driver. */
    public static DatabaseAddress mariaDb(String text) {
        Map<String, String> given = uri(text, "(mariadb|mysql|//)");
        List<String> hosts = hosts(given, 3306);
        String database = given.remove("dbname");
        if (database == null) {
            throw new IllegalArgumentException("it names no database; write //host:port/database");
        }
        String seconds = given.remove("connect_timeout");
        Map<String, String> properties = new HashMap<>(Map.of(
                "connectTimeout", (seconds == null ? SOCKET_SECONDS : driverValue("connect_timeout", seconds)) + "000",
                "socketTimeout", SOCKET_SECONDS + "000",
                "sslMode", "disable"));
        given.forEach((name, value) -> properties.put(mariaDbName(name), value));
        if (!properties.getOrDefault("socketTimeout", "").matches("\\d{1,8}")) {
            throw new IllegalArgumentException("socketTimeout is not a number of milliseconds");
        }
        DatabaseAddress address = new DatabaseAddress(Product.MARIADB, hosts, database, Map.copyOf(properties));
        // Lets the driver refuse a wrong value now.
        address.dataSource();
        return address;
    }

    /** The driver ignores case, so of two spellings either might win. The command line client writes ssl-mode. */
    private static String mariaDbName(String name) {
        return Stream.concat(
                        Stream.of("connectTimeout", "socketTimeout", "sslMode"),
                        DatabaseAddress.OLDER_TLS_OPTIONS.stream())
                .filter(name.replaceAll("[-_]", "")::equalsIgnoreCase)
                .findFirst()
                .orElse(name);
    }

    private static String driverValue(String name, String written) {
        List<String> allowed = name.equals("sslmode")
                ? List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full")
                : LIBPQ_VALUES.keySet().stream()
                        .filter(key -> key.startsWith(name + "="))
                        .map(key -> key.split("=")[1])
                        .sorted()
                        .toList();
        String value = allowed.isEmpty() ? written : written.toLowerCase(Locale.ROOT);
        if (!allowed.isEmpty() && !allowed.contains(value)) {
            throw new IllegalArgumentException(name + " is '" + value + "'. Allowed: " + String.join(", ", allowed));
        }
        if (name.equals("connect_timeout") && !value.matches("\\d{1,4}")) {
            throw new IllegalArgumentException("connect_timeout is not a number of seconds");
        }
        return LIBPQ_VALUES.getOrDefault(name + "=" + value, value);
    }

    private static Map<String, String> uri(String text, String scheme) {
        Matcher uri = URI_FORM.matcher(text);
        if (!uri.matches() || !text.matches(scheme + ".*")) {
            throw new IllegalArgumentException(
                    "it is not of the form " + (scheme.equals("postgres") ? "postgresql:" : "")
                            + "//user:password@host:port/database?options; special characters need percent-encoding");
        }
        Map<String, String> given = new LinkedHashMap<>();
        List<String> parts = List.of("user", "password", "host", "dbname");
        for (int i = 0; i < parts.size(); i++) {
            String part = uri.group(i + 1);
            if (part != null && !part.isEmpty()) {
                given.put(parts.get(i), decode(part));
            }
        }
        for (String option : requireNonNullElse(uri.group(5), "").split("&")) {
            String[] pair = option.split("=", 2);
            if (!option.isEmpty()) {
                given.put(optionName(decode(pair[0])), pair.length == 2 ? decode(pair[1]) : "");
            }
        }
        return given;
    }

    private static Map<String, String> keywords(String text) {
        Map<String, String> given = new HashMap<>();
        Matcher pair = KEYWORD.matcher(text);
        int end = 0;
        while (pair.find()) {
            given.put(
                    optionName(pair.group(1)),
                    pair.group(2) == null ? pair.group(3) : pair.group(2).replaceAll("\\\\(.)", "$1"));
            end = pair.end();
        }
        if (!text.substring(end).isBlank()) {
            throw new IllegalArgumentException("it is not a list of keyword=value pairs");
        }
        return given;
    }

    /** Takes host and port out of the given values. */
    private static List<String> hosts(Map<String, String> given, int usualPort) {
        String[] names = requireNonNullElse(given.remove("host"), "").split(",", -1);
        String[] ports = requireNonNullElse(given.remove("port"), String.valueOf(usualPort))
                .split(",");
        List<String> hosts = new ArrayList<>();
        for (int i = 0; i < names.length; i++) {
            Matcher host = HOST.matcher(names[i]);
            String port = host.matches() ? requireNonNullElse(host.group(2), ports[Math.min(i, ports.length - 1)]) : "";
            if (!port.matches("[1-9]\\d{0,4}") || Integer.parseInt(port) > 65_535) {
                throw new IllegalArgumentException(
                        "host number " + (i + 1) + " is not a name or address with a port from 1 to 65535");
            }
            hosts.add((host.group(1).isEmpty() ? "localhost" : host.group(1)) + ":" + port);
        }
        return List.copyOf(hosts);
    }

    /** Other names keep their case, which matters to the plugins of MariaDB's driver. */
    private static String optionName(String written) {
        String name = written.toLowerCase(Locale.ROOT);
        return LIBPQ_OPTIONS.containsKey(name)
                        || List.of("host", "port", "dbname").contains(name)
                ? name
                : written;
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("a percent sign must be written %25");
        }
    }
}

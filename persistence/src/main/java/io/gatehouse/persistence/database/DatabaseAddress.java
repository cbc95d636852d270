package io.gatehouse.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.mariadb.jdbc.Configuration;
import org.mariadb.jdbc.NonRegisteringDriver;
import org.mariadb.jdbc.export.SslMode;
import org.postgresql.ds.PGSimpleDataSource;

/** Where a database is and how to log in to it. Printing it shows no password. */
public record DatabaseAddress(Product product, List<String> hosts, String database, Map<String, String> properties) {
    /** MariaDB's driver obeys these, but only in this spelling, and lists them as unknown. */
    static final List<String> OLDER_TLS_OPTIONS =
            List.of("useSsl", "trustServerCertificate", "disableSslHostnameVerification");

    public enum Product {
        POSTGRESQL,
        MARIADB
    }

    public DatabaseAddress with(String property, String value) {
        Map<String, String> changed = new TreeMap<>(properties);
        changed.put(property, value);
        return new DatabaseAddress(product, hosts, database, Map.copyOf(changed));
    }

    /** How long the driver waits for an answer; zero is for ever. */
    public Duration socketTimeout() {
        long given = Long.parseLong(properties.getOrDefault("socketTimeout", "0"));
        return product == Product.POSTGRESQL ? Duration.ofSeconds(given) : Duration.ofMillis(given);
    }

    /** The options that have no effect, each in a sentence without its value. */
    public List<String> warnings() {
        if (product == Product.POSTGRESQL) {
            return properties.containsKey("sslrootcert")
                            && !properties.getOrDefault("sslmode", "").startsWith("verify")
                    ? List.of("sslrootcert has no effect on " + this + " without sslmode=verify-full.")
                    : List.of();
        }
        Configuration driver = mariaDb();
        boolean verifies = driver.sslMode() == SslMode.VERIFY_CA || driver.sslMode() == SslMode.VERIFY_FULL;
        return Stream.concat(
                        driver.nonMappedOptions().stringPropertyNames().stream()
                                .filter(name -> !OLDER_TLS_OPTIONS.contains(name))
                                .sorted()
                                .map(name -> "'" + name
                                        + "' is not an option of MariaDB's driver, and has no effect on " + this + "."),
                        Stream.ofNullable(verifies ? null : driver.serverSslCert())
                                .map(any -> "serverSslCert has no effect on " + this + " without sslMode=verify-full."))
                .toList();
    }

    /** Unpooled connections. */
    public DataSource dataSource() {
        if (product == Product.POSTGRESQL) {
            return new Connections(postgres()::getConnection, Pooler::detect);
        }
        Configuration driver = mariaDb();
        return new Connections(() -> NonRegisteringDriver.connect(driver), connection -> {});
    }

    private DataSource postgres() {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://" + String.join(",", hosts) + "/" + URLEncoder.encode(database, UTF_8));
        try {
            for (Map.Entry<String, String> property : properties.entrySet()) {
                source.setProperty(property.getKey(), property.getValue());
            }
        } catch (SQLException e) {
            throw refused(e);
        }
        return source;
    }

    private Configuration mariaDb() {
        Properties options = new Properties();
        options.putAll(properties);
        try {
            return Configuration.parse("jdbc:mariadb://" + String.join(",", hosts) + "/" + database, options);
        } catch (SQLException e) {
            throw refused(e);
        }
    }

    private static IllegalArgumentException refused(SQLException e) {
        return new IllegalArgumentException("the driver refuses these options: " + e.getMessage(), e);
    }

    @Override
    public String toString() {
        return product.name().toLowerCase(Locale.ROOT) + "://" + String.join(",", hosts) + "/" + database;
    }
}

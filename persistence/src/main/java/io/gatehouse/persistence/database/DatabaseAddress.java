package io.gatehouse.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.mariadb.jdbc.MariaDbDataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Where a database is and how to log in to it. Printing it shows no password. */
public record DatabaseAddress(Product product, List<String> hosts, String database, Map<String, String> properties) {

    public enum Product {
        POSTGRESQL,
        MARIADB
    }

    public DatabaseAddress with(String property, String value) {
        Map<String, String> changed = new TreeMap<>(properties);
        changed.put(property, value);
        return new DatabaseAddress(product, hosts, database, Map.copyOf(changed));
    }

    /** Unpooled connections. */
    public DataSource dataSource() {
        try {
            return product == Product.POSTGRESQL ? postgres() : mariaDb();
        } catch (SQLException e) {
            throw new IllegalArgumentException("the driver refuses these options: " + e.getMessage(), e);
        }
    }

    private DataSource postgres() throws SQLException {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://" + String.join(",", hosts) + "/" + URLEncoder.encode(database, UTF_8));
        for (Map.Entry<String, String> property : properties.entrySet()) {
            source.setProperty(property.getKey(), property.getValue());
        }
        return source;
    }

    private DataSource mariaDb() throws SQLException {
        String options = properties.entrySet().stream()
                .filter(property -> !List.of("user", "password").contains(property.getKey()))
                .map(property -> property.getKey() + "=" + property.getValue())
                .collect(Collectors.joining("&"));
        MariaDbDataSource source =
                new MariaDbDataSource("jdbc:mariadb://" + String.join(",", hosts) + "/" + database + "?" + options);
        source.setUser(properties.get("user"));
        source.setPassword(properties.get("password"));
        return source;
    }

    @Override
    public String toString() {
        return product.name().toLowerCase(Locale.ROOT) + "://" + String.join(",", hosts) + "/" + database;
    }
}

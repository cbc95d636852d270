package io.gatehouse.persistence.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.db.Migrations;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;

/**
 * The gateway's tables as one text file, in the COPY format of PostgreSQL. The embedded database comes without pg_dump,
 * and this also moves a gateway from one server to another.
 */
public final class Backup {
    /** Each after those that it refers to. The nodes' reports, and logins that are under way, are left out. */
    static final List<String> TABLES = List.of(
            "gateway_key",
            "conf",
            "user_account",
            "access_group",
            "user_group",
            "user_revocation",
            "totp_secret",
            "recovery_code",
            "login_failure",
            "session",
            "key_id_map",
            "attribute",
            "script_entry",
            "config_revision",
            "config_draft",
            "audit_event",
            "cache_invalidation",
            "acme_account",
            "acme_certificate",
            "provider_grant",
            "refused_url",
            "passkey",
            "used_value",
            "password_link",
            "api_token",
            "listener_certificate");

    private static final String HISTORY = "gatehouse_schema_history";
    private static final Pattern FIRST_LINE = Pattern.compile("-- Gatehouse backup, format 1, schema (\\d{1,4})");
    private static final Pattern TABLE_LINE = Pattern.compile("COPY (\\w+) \\(\\w+(?:, \\w+)*+\\) FROM stdin;");
    private static final String TABLE_END = "\\.";
    private static final String LAST_LINE = "-- End of backup";

    private Backup() {}

    /**
     * All tables as of one moment, while the nodes go on working. The schema is taken as it is, so that the release
     * which made it can restore the backup.
     */
    public static void write(DatabaseAddress address, Writer out) throws SQLException, IOException {
        try (Connection connection = source(address).getConnection();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            connection.setReadOnly(true);
            // For this transaction only: behind a pooler, the session is shared with others.
            statement.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
            int schema = schema(statement);
            if (schema > Migrations.latest()) {
                throw new BadBackupException("A later release of Gatehouse has migrated it. Back it up with that one.");
            }
            if (schema == 0 || !isUsed(statement)) {
                throw new BadBackupException("It holds no gateway's data. Check --home and --db.");
            }
            out.write("-- Gatehouse backup, format 1, schema " + schema + "\n");
            for (String table : TABLES) {
                List<String> names = columns(connection, table, "attgenerated = ''");
                if (names.isEmpty()) {
                    // A later migration makes this table.
                    continue;
                }
                String columns = table + " (" + String.join(", ", names) + ")";
                out.write("COPY " + columns + " FROM stdin;\n");
                copier(connection).copyOut("COPY " + columns + " TO STDOUT", out);
                out.write(TABLE_END + "\n");
            }
            out.write(LAST_LINE + "\n");
        }
    }

    /** Loads all rows or none, into a database that no gateway has used. {@code check} sees them first, and may throw. */
    public static void restore(DatabaseAddress address, BufferedReader in, Consumer<Connection> check)
            throws SQLException, IOException {
        Matcher first = FIRST_LINE.matcher(requireNonNullElse(in.readLine(), "").replace("\uFEFF", ""));
        if (!first.matches() || Integer.parseInt(first.group(1)) > Migrations.latest()) {
            throw new BadBackupException("The file is not a backup of this or an earlier release of Gatehouse.");
        }
        try (Connection connection = source(address).getConnection();
                Statement statement = connection.createStatement()) {
            if (isUsed(statement)) {
                throw new BadBackupException(
                        "This database is in use by a gateway. Restore into a new one, or into a new --home.");
            }
            Migrations.apply(source(address), Integer.parseInt(first.group(1)));
            connection.setAutoCommit(false);
            for (String line = nextLine(in); !line.equals(LAST_LINE); line = nextLine(in)) {
                Matcher table = TABLE_LINE.matcher(line);
                if (!table.matches() || !TABLES.contains(table.group(1))) {
                    throw new BadBackupException("The backup is damaged: a line stands outside the gateway's tables.");
                }
                // Migrations fill some tables.
                statement.execute("DELETE FROM " + table.group(1));
                load(copier(connection).copyIn(line), in);
                for (String column : columns(connection, table.group(1), "attidentity <> ''")) {
                    statement.execute("SELECT setval(pg_get_serial_sequence('%1$s', '%2$s'), max(%2$s)) FROM %1$s"
                            .formatted(table.group(1), column));
                }
            }
            check.accept(connection);
            connection.commit();
        }
        Migrations.apply(source(address));
    }

    /** The number of the last migration that the database has had; 0 if none. */
    private static int schema(Statement statement) throws SQLException {
        if (!hasTable(statement, HISTORY)) {
            return 0;
        }
        try (ResultSet row = statement.executeQuery("SELECT max(version::int) FROM " + HISTORY + " WHERE success")) {
            return row.next() ? row.getInt(1) : 0;
        }
    }

    /** Tables alone do not count: any command makes them. */
    private static boolean isUsed(Statement statement) throws SQLException {
        for (String table : List.of("gateway_key", "user_account", "config_revision")) {
            if (hasTable(statement, table) && hasRow(statement, "SELECT FROM " + table + " LIMIT 1")) {
                return true;
            }
        }
        return false;
    }

    private static boolean hasTable(Statement statement, String table) throws SQLException {
        return hasRow(statement, "SELECT WHERE to_regclass('" + table + "') IS NOT NULL");
    }

    private static boolean hasRow(Statement statement, String query) throws SQLException {
        try (ResultSet rows = statement.executeQuery(query)) {
            return rows.next();
        }
    }

    private static void load(CopyIn copy, BufferedReader in) throws SQLException, IOException {
        for (String row = nextLine(in); !row.equals(TABLE_END); row = nextLine(in)) {
            byte[] bytes = (row + "\n").getBytes(UTF_8);
            copy.writeToCopy(bytes, 0, bytes.length);
        }
        copy.endCopy();
    }

    private static String nextLine(BufferedReader in) throws IOException {
        String line = in.readLine();
        if (line == null) {
            throw new BadBackupException("The backup is cut short.");
        }
        return line;
    }

    private static List<String> columns(Connection connection, String table, String condition) throws SQLException {
        try (PreparedStatement query = connection.prepareStatement(
                "SELECT attname FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped AND "
                        + condition + " ORDER BY attnum")) {
            query.setString(1, table);
            List<String> names = new ArrayList<>();
            try (ResultSet rows = query.executeQuery()) {
                while (rows.next()) {
                    names.add(rows.getString(1));
                }
            }
            return names;
        }
    }

    private static CopyManager copier(Connection connection) throws SQLException {
        return connection.unwrap(PGConnection.class).getCopyAPI();
    }

    private static DataSource source(DatabaseAddress address) {
        return address.with("socketTimeout", "0").dataSource();
    }
}

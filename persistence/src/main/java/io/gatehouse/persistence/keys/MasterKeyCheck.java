package io.gatehouse.persistence.keys;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;

/** Finds out, by reading only, whether a database can be reached and belongs to a master key. */
public final class MasterKeyCheck {
    private static final String UNDEFINED_TABLE = "42P01";

    private MasterKeyCheck() {}

    public static void run(DatabaseAddress address, MasterKey masterKey) {
        try (Connection connection = address.dataSource().getConnection()) {
            run(connection, address, masterKey);
        } catch (SQLException e) {
            throw unreachable(address, e);
        }
    }

    /** Also sees the rows that the connection has not committed yet. */
    public static void run(Connection connection, DatabaseAddress address, MasterKey masterKey) {
        Optional<SealingKey> key = masterKey.find();
        try (Statement statement = connection.createStatement();
                ResultSet row =
                        statement.executeQuery("SELECT purpose, generation, sealed_secret FROM gateway_key LIMIT 1")) {
            if (!row.next()) {
                return;
            }
            if (key.isEmpty()) {
                throw new KeyboxException("The database holds keys, but the master key is missing. Restore "
                        + masterKey.origin() + " or set " + MasterKey.SETTING + ".");
            }
            if (key.get()
                    .open(row.getBytes(3), KeyEntity.context(row.getString(1), row.getInt(2)))
                    .isEmpty()) {
                throw new KeyboxException("The master key in " + masterKey.origin()
                        + " is wrong: this database was set up with another one."
                        + (masterKey.successor().isPresent()
                                ? " A change was interrupted; run 'gatehouse keys change-master' again."
                                : ""));
            }
        } catch (SQLException e) {
            if (!UNDEFINED_TABLE.equals(e.getSQLState())) {
                throw unreachable(address, e);
            }
        }
    }

    private static StoreUnavailableException unreachable(DatabaseAddress address, SQLException cause) {
        return new StoreUnavailableException(
                "The database " + address + " cannot be reached: " + cause.getMessage(), cause);
    }
}

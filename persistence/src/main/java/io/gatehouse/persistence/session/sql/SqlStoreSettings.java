package io.gatehouse.persistence.session.sql;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;

/**
 * Everything that makes one SQL store differ from another.
 *
 * @param tableNames the actual names by the usual ones: session, attribute, key_id_map, conf
 * @param applicationId starts the ids of this store's sessions; other applications' rows are left alone
 */
public record SqlStoreSettings(
        DatabaseAddress address,
        ConnectionPool.Limits pool,
        Map<String, String> tableNames,
        String applicationId,
        int anonymousSessions,
        int maxDeleteBatch) {

    /** The LISTEN/NOTIFY channel of the session table. */
    public String channel() {
        String table = tableNames.getOrDefault("session", "session").toLowerCase(Locale.ROOT);
        return "gatehouse_" + HexFormat.of().formatHex(Secrets.sha256(table), 0, 8);
    }
}

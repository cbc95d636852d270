package io.gatehouse.persistence.users;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.util.List;

/** Moves TOTP secrets from one key to another, while logins go on and other nodes do the same. */
public record TotpResealing(ConnectionPool pool, SealingKey from, SealingKey to) {
    private static final int BATCH = 500;
    private static final String UNDER_KEY = " FROM totp_secret WHERE substring(sealed_secret FOR 5) = decode(?, 'hex')";

    @SuppressWarnings("ArrayRecordComponent")
    private record Row(String directory, String user, byte[] sealed) {}

    /** Returns how many are left under the old key. A secret that does not open stays as it is. */
    public long run() {
        for (List<Row> rows = after("", ""); !rows.isEmpty(); ) {
            reseal(rows);
            Row last = rows.get(rows.size() - 1);
            rows = after(last.directory, last.user);
        }
        return Sql.on(pool, sql -> sql.number("SELECT count(*)" + UNDER_KEY, from.id()));
    }

    private List<Row> after(String directory, String user) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT directory, user_id, sealed_secret" + UNDER_KEY
                                + " AND (directory, user_id) > (?, ?) ORDER BY directory, user_id LIMIT " + BATCH,
                        row -> new Row(row.getString(1), row.getString(2), row.getBytes(3)),
                        from.id(),
                        directory,
                        user));
    }

    private void reseal(List<Row> rows) {
        List<Object[]> changes = rows.stream()
                .flatMap(row -> {
                    String context = TotpStore.context(row.directory, row.user);
                    return from.open(row.sealed, context).stream().map(secret ->
                            new Object[] {to.seal(secret, context), row.directory, row.user, row.sealed});
                })
                .toList();
        // A user who has enrolled anew meanwhile keeps the new secret.
        Sql.inTransaction(
                pool,
                sql -> sql.changeAll(
                        "UPDATE totp_secret SET sealed_secret = ? WHERE directory = ? AND user_id = ? AND sealed_secret = ?",
                        changes));
    }
}

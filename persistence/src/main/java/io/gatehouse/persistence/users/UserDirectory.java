package io.gatehouse.persistence.users;

import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Searches the gateway's own users and groups, and changes them without ever losing the last administrator. */
public record UserDirectory(ConnectionPool pool) {
    private static final String ADMINS =
            "SELECT count(*) FROM user_group JOIN user_account USING (user_id) WHERE group_id = '" + UserStore.ADMIN
                    + "' AND NOT disabled";
    private static final String MATCHING = " FROM user_account WHERE user_id ILIKE ? AND (? = '' OR user_id IN"
            + " (SELECT user_id FROM user_group WHERE group_id = ?))";
    private static final String ACCOUNTS = """
            SELECT user_id, ARRAY(SELECT group_id FROM user_group g WHERE g.user_id = u.user_id ORDER BY 1), disabled,
                   EXISTS (SELECT FROM totp_secret t WHERE t.directory = '' AND t.user_id = u.user_id),
                   COALESCE((SELECT generation FROM user_revocation r WHERE r.user_id = u.user_id), 0),
                (SELECT count(*) FROM passkey p WHERE p.directory = '' AND p.user_id = u.user_id)
            FROM (SELECT user_id, disabled %s) u ORDER BY user_id
            """;

    /** {@code revocation} changes whenever the user's logins are made void. */
    public record Account(
            String name,
            List<String> groups,
            boolean disabled,
            boolean hasAuthenticator,
            long revocation,
            int passkeys) {}

    public record Group(String name, long members) {}

    public enum Result {
        DONE,
        NOT_FOUND,
        LAST_ADMIN
    }

    public Optional<Account> find(String name) {
        return Sql.on(
                pool,
                sql -> sql.first(
                        ACCOUNTS.formatted("FROM user_account WHERE user_id = ?"), UserDirectory::account, name));
    }

    /** An empty text or group stands for any. */
    public List<Account> search(String text, String group, int offset, int limit) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        ACCOUNTS.formatted(MATCHING + " ORDER BY user_id OFFSET ? LIMIT ?"),
                        UserDirectory::account,
                        Sql.containing(text),
                        group,
                        group,
                        offset,
                        limit));
    }

    public long count(String text, String group) {
        return Sql.on(pool, sql -> sql.number("SELECT count(*)" + MATCHING, Sql.containing(text), group, group));
    }

    private static Account account(ResultSet row) throws SQLException {
        return new Account(
                row.getString(1),
                List.of((String[]) row.getArray(2).getArray()),
                row.getBoolean(3),
                row.getBoolean(4),
                row.getLong(5),
                row.getInt(6));
    }

    public List<Group> groups(int offset, int limit) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT group_id, count(user_id) FROM access_group LEFT JOIN user_group USING (group_id) GROUP BY 1 ORDER BY 1 OFFSET ? LIMIT ?",
                        row -> new Group(row.getString(1), row.getLong(2)),
                        offset,
                        limit));
    }

    /** False if it exists. */
    public boolean addGroup(String name) {
        return Sql.on(pool, sql -> addGroup(sql, name));
    }

    private static boolean addGroup(Sql sql, String name) throws SQLException {
        return sql.change("INSERT INTO access_group (group_id) VALUES (?) ON CONFLICT DO NOTHING", name) > 0;
    }

    /** False unless there is such a group without members. */
    public boolean removeEmptyGroup(String name) {
        return Sql.on(
                        pool,
                        sql -> sql.change(
                                "DELETE FROM access_group WHERE group_id = ? AND NOT EXISTS (SELECT FROM user_group WHERE group_id = ?)",
                                name,
                                name))
                > 0;
    }

    public Result setDisabled(String name, boolean disabled) {
        return guarded(
                name, sql -> sql.change("UPDATE user_account SET disabled = ? WHERE user_id = ?", disabled, name));
    }

    public Result remove(String name) {
        return guarded(name, sql -> sql.change("DELETE FROM user_account WHERE user_id = ?", name));
    }

    public Result setGroups(String name, Set<String> groups) {
        return guarded(name, sql -> {
            sql.change("DELETE FROM user_group WHERE user_id = ?", name);
            for (String group : groups) {
                addGroup(sql, group);
                sql.change("INSERT INTO user_group VALUES (?, ?)", group, name);
            }
            return groups.size();
        });
    }

    /** Makes the user's logins void on all nodes. */
    public void revokeLogins(String name) {
        Sql.on(pool, sql -> sql.first("SELECT gatehouse_revoke(?)", row -> row.getBoolean(1), name));
    }

    private Result guarded(String name, Sql.Work<?> change) {
        return Sql.inTransaction(pool, sql -> {
            // Two administrators who remove each other at the same moment take turns on this row.
            sql.number("SELECT 1 FROM access_group WHERE group_id = ? FOR NO KEY UPDATE", UserStore.ADMIN);
            if (sql.number("SELECT 1 FROM user_account WHERE user_id = ? FOR NO KEY UPDATE", name) == 0) {
                return Result.NOT_FOUND;
            }
            long before = sql.number(ADMINS);
            change.run(sql);
            if (before > 0 && sql.number(ADMINS) == 0) {
                sql.connection().rollback();
                return Result.LAST_ADMIN;
            }
            return Result.DONE;
        });
    }
}

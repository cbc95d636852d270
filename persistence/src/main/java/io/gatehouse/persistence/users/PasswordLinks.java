package io.gatehouse.persistence.users;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.util.Optional;

/** One-time links by which the gateway's own users set their passwords. A user has at most one, and only its hash is stored. */
public record PasswordLinks(ConnectionPool pool) {
    public static final String PATH = "/_gatehouse/account/link";
    public static final int USUAL_HOURS = 24;
    public static final int MOST_HOURS = 720;

    private static final String REVOCATION =
            "COALESCE((SELECT generation FROM user_revocation r WHERE r.user_id = %s.user_id), 0)";
    private static final String GOOD =
            " FROM password_link l WHERE hash = ? AND expires_at > now() AND revocation = " + REVOCATION.formatted("l");

    /** The path with its query; nothing unless there is such a user who is enabled. */
    public Optional<String> make(String user, int hours) {
        String token = "1" + Secrets.randomText(32);
        return Optional.of(PATH + "?token=" + token)
                .filter(any -> Sql.on(
                                pool,
                                sql -> sql.change(
                                        "INSERT INTO password_link SELECT user_id, ?, " + REVOCATION.formatted("u")
                                                + ", now() + ? * INTERVAL '1 hour' FROM user_account u WHERE user_id = ? AND NOT disabled"
                                                + " ON CONFLICT (user_id) DO UPDATE SET hash = EXCLUDED.hash, revocation = EXCLUDED.revocation, expires_at = EXCLUDED.expires_at",
                                        hash(token),
                                        hours,
                                        user))
                        > 0);
    }

    public Optional<String> userOf(String token) {
        return Sql.on(pool, sql -> sql.first("SELECT user_id" + GOOD, row -> row.getString(1), hash(token)));
    }

    /** True once. */
    public boolean use(String token) {
        return Sql.on(pool, sql -> sql.change("DELETE" + GOOD, hash(token))) > 0;
    }

    private static String hash(String token) {
        return Secrets.text(Secrets.sha256(token));
    }
}

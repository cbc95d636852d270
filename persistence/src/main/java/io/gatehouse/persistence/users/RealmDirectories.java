package io.gatehouse.persistence.users;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Remembers under which directory of the {@link TotpStore} each realm with its own user database keeps authenticators.
 * A directory is named after its first realm and never changes, because secrets and recovery codes are bound to it.
 * A realm is recognised by its name or by where its users are, so that either may change.
 */
public record RealmDirectories(ConnectionPool pool) {
    private static final String SECTION = "@directories";
    private static final String SECOND_FACTORS =
            "(SELECT directory, user_id FROM totp_secret UNION ALL SELECT directory, user_id FROM passkey) factors";
    private static final int FINGERPRINT_LENGTH = 32;

    private record Entry(String realm, String fingerprint, String directory) {}

    /** The directory of a realm that goes into service. {@code location} says where its users are. */
    public String register(String realm, String location) {
        String fingerprint = Secrets.text(Secrets.sha256(location)).substring(0, FINGERPRINT_LENGTH);
        Predicate<Entry> sameName = entry -> entry.realm.equals(realm);
        Predicate<Entry> sameUsers = entry -> entry.fingerprint.equals(fingerprint);
        return Sql.on(pool, sql -> {
            List<Entry> known = entries(sql);
            Optional<String> registered = first(known, sameName.and(sameUsers));
            if (registered.isPresent()) {
                return registered.get();
            }
            // The first release kept no entries, and always used the realm's name.
            boolean predatesEntries = known.stream().noneMatch(sameName)
                    && sql.number("SELECT 1 FROM totp_secret WHERE directory = ? LIMIT 1", realm) > 0;
            String directory = predatesEntries
                    ? realm
                    : first(known, sameUsers).or(() -> first(known, sameName)).orElse(realm);
            sql.change(
                    "INSERT INTO conf VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                    SECTION,
                    realm + " " + fingerprint,
                    directory);
            return directory;
        });
    }

    /** All directories that realms of these names have used. */
    public Set<String> of(Set<String> realms) {
        return Stream.concat(
                        realms.stream(),
                        Sql.on(pool, RealmDirectories::entries).stream()
                                .filter(entry -> realms.contains(entry.realm))
                                .map(Entry::directory))
                .collect(Collectors.toSet());
    }

    /** A directory that holds an authenticator for this name, and belongs to none of the realms in service. */
    public Optional<String> orphanHolding(String user, Set<String> realmsInService) {
        return Sql.on(
                        pool,
                        sql -> sql.list(
                                "SELECT directory FROM " + SECOND_FACTORS + " WHERE user_id = ? AND directory <> ?",
                                row -> row.getString(1),
                                user,
                                TotpStore.OWN_USERS))
                .stream()
                .filter(directory -> !of(realmsInService).contains(directory))
                .findFirst();
    }

    private static Optional<String> first(List<Entry> entries, Predicate<Entry> test) {
        return entries.stream().filter(test).map(Entry::directory).findFirst();
    }

    /** Those whose directory holds authenticators come first. */
    private static List<Entry> entries(Sql sql) throws SQLException {
        return sql.list(
                "SELECT split_part(parameter, ' ', 1), split_part(parameter, ' ', 2), value FROM conf"
                        + " WHERE cachename = ? ORDER BY NOT EXISTS (SELECT FROM " + SECOND_FACTORS
                        + " WHERE directory = value), value",
                row -> new Entry(row.getString(1), row.getString(2), row.getString(3)),
                SECTION);
    }
}

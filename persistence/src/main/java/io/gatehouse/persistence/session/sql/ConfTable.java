package io.gatehouse.persistence.session.sql;

import io.gatehouse.persistence.database.ConfEntity;
import io.gatehouse.persistence.database.Entities;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.Timeouts;
import java.util.Map;
import java.util.stream.Collectors;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** The session rows of the conf table: the usual timeouts, and the row that lets one node reap at a time. */
final class ConfTable {
    private final Entities entities;
    private volatile @Nullable Map<String, String> values;

    ConfTable(Entities entities) {
        this.entities = entities;
    }

    Map<String, String> refresh() {
        Map<String, String> read = entities.read(
                db -> db.createSelectionQuery("from Conf where cacheName = 'session'", ConfEntity.class).list().stream()
                        .collect(Collectors.toMap(ConfEntity::parameter, ConfEntity::text, (first, second) -> second)));
        values = read;
        return read;
    }

    Timeouts timeouts() {
        Map<String, String> known = values;
        Map<String, String> conf = known == null ? refresh() : known;
        return new Timeouts(seconds(conf, "INACTIVE_TIMEOUT", 300), seconds(conf, "FINAL_TIMEOUT", 43_100));
    }

    private static long seconds(Map<String, String> conf, String name, long usual) {
        String text = conf.getOrDefault(name, String.valueOf(usual)).strip();
        if (!text.matches("[1-9]\\d{0,8}")) {
            throw new StoreUnavailableException(name + " in the conf table is not a number of seconds.");
        }
        return Long.parseLong(text);
    }

    /** False while another node reaps. The lock ends with the transaction. */
    boolean lockForReaping(StatelessSession db) {
        Map<String, String> known = values;
        return (known != null && !known.containsKey("REAPER"))
                || !db.createSelectionQuery(
                                "from Conf where cacheName = 'session' and parameter = 'REAPER'", ConfEntity.class)
                        .setHibernateLockMode(LockMode.UPGRADE_SKIPLOCKED)
                        .list()
                        .isEmpty();
    }
}

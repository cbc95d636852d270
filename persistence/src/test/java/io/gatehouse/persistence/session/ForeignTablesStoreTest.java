package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.persistence.session.sql.SqlSessionStore;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class ForeignTablesStoreTest extends SessionStoreContract {

    @Override
    SessionStore open() {
        Map<String, String> tables = Map.of("session", "s", "attribute", "a", "key_id_map", "k", "conf", "c");
        return new SqlSessionStore(
                Databases.settings(Databases.postgres(), tables, application), Databases.KEY, environment);
    }

    @Test
    void theUsualTimeoutsComeFromTheConfTable() {
        assertThat(store.usualTimeouts()).isEqualTo(new Timeouts(777, 43_100));
    }
}

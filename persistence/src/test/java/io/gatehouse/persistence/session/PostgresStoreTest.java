package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.persistence.database.DatabaseAddress;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PostgresStoreTest extends SqlStoreContract {

    @Override
    DatabaseAddress address() {
        return Databases.postgres();
    }

    @Override
    String oneSecond() {
        return "1";
    }

    @Test
    void aValueMovedToAnotherSessionVoidsThatSession() {
        String admin = create("admin", 1);
        String thief = create("thief", 3);
        Databases.POSTGRES.sql(
                "UPDATE attribute SET value = (SELECT value FROM attribute WHERE session_id = ?) WHERE session_id = ?",
                admin,
                thief);
        assertThat(store.findById(thief)).isEmpty();
    }

    @Test
    void whileOneNodeReapsTheOthersLeaveItAlone() throws SQLException {
        create("a", 7);
        clock.advance(Duration.ofSeconds(101));
        try (Connection otherNode =
                Databases.POSTGRES.holding("SELECT 1 FROM conf WHERE parameter = 'REAPER' FOR UPDATE")) {
            assertThat(store.reap(10)).isZero();
            otherNode.commit();
        }
        assertThat(store.reap(10)).isOne();
    }
}

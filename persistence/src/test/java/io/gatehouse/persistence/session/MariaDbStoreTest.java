package io.gatehouse.persistence.session;

import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.testing.TestMariaDb;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class MariaDbStoreTest extends SessionStoreContract {
    private static TestMariaDb server;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = TestMariaDb.start(folder);
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            server.close();
        }
    }

    @Override
    SessionStore open() {
        DatabaseAddress address = ConnectStrings.mariaDb(server.connectString())
                .with("user", TestMariaDb.USER)
                .with("password", TestMariaDb.PASSWORD);
        return new SqlSessionStore(Databases.settings(address, Map.of(), application), Databases.KEY, environment);
    }
}

package io.gatehouse.persistence.session;

import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.testing.TestMariaDb;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class MariaDbStoreTest extends SqlStoreContract {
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
    DatabaseAddress address() {
        return ConnectStrings.mariaDb(server.connectString())
                .with("user", TestMariaDb.USER)
                .with("password", TestMariaDb.PASSWORD);
    }

    @Override
    String oneSecond() {
        return "1000";
    }
}

package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.testing.TestMariaDb;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sslMode=verify-full",
                "sslmode=verify-full",
                "SSLMODE=VERIFY-FULL",
                "ssl-mode=VERIFY_IDENTITY",
                "useSSL=true",
                "usessl=true"
            })
    void noSpellingOfTlsConnectsInPlainText(String option) {
        DatabaseAddress address = ConnectStrings.mariaDb(server.connectString() + "?" + option)
                .with("user", TestMariaDb.USER)
                .with("password", TestMariaDb.PASSWORD);

        // The test's server has no certificate that could be trusted.
        assertThatThrownBy(() -> address.dataSource().getConnection().close())
                .isInstanceOf(SQLException.class)
                .hasMessageMatching("(?is).*(ssl|certificate).*");
    }
}

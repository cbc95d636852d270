package io.gatehouse.persistence.session;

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
        DatabaseAddress address = ConnectStrings.mariaDb(server.connectString()).with("user", TestMariaDb.USER).with("password", TestMariaDb.PASSWORD);
        return new SqlSessionStore(Databases.settings(address, Map.of(), application), Databases.KEY, environment);
    }
}

package io.gatehouse.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real MariaDB on loopback with the session tables of the manual, in the database "sessions". */
public record TestMariaDb(Daemon server) implements AutoCloseable {
    public static final String USER = "gateway";
    public static final String PASSWORD = "only for tests";

    public static TestMariaDb start(Path folder) throws IOException {
        String data = "--datadir=" + folder.resolve("data");
        String user = "--user=" + System.getProperty("user.name");
        Programs.Result made = Programs.run(
                "mariadb-install-db", "--no-defaults", data, user, "--skip-test-db", "--innodb-log-file-size=4M");
        if (made.exitCode() != 0) {
            throw new IllegalStateException(made.output());
        }
        Path script = Files.writeString(
                folder.resolve("init.sql"),
                """
                CREATE DATABASE sessions;
                GRANT ALL ON sessions.* TO '%s'@'127.0.0.1' IDENTIFIED BY '%s';
                USE sessions;
                """.formatted(USER, PASSWORD) + Files.readString(Path.of("../examples/mariadb/sessions.sql")));
        int port = Programs.freePort();
        return new TestMariaDb(Daemon.start(
                port,
                folder.resolve("server.log"),
                "mariadbd",
                "--no-defaults",
                data,
                user,
                "--port=" + port,
                "--bind-address=127.0.0.1",
                "--socket=" + folder.resolve("socket"),
                "--skip-name-resolve",
                "--innodb-log-file-size=4M",
                "--init-file=" + script));
    }

    public String connectString() {
        return "//127.0.0.1:" + server.port() + "/sessions";
    }

    @Override
    public void close() {
        server.close();
    }
}

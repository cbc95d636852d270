package io.gatehouse.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real PgBouncer in transaction mode on loopback, in front of all databases of a test's PostgreSQL. */
public record TestPgBouncer(Daemon server) implements AutoCloseable {

    public static TestPgBouncer start(Path folder, TestPostgres postgres) throws IOException {
        int port = Programs.freePort();
        // It refuses to run as root.
        String user = System.getProperty("user.name").equals("root") ? "user = nobody" : "";
        Path settings = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d user=postgres
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                %s
                """.formatted(postgres.port(), port, user));
        return new TestPgBouncer(Daemon.start(port, folder.resolve("pgbouncer.log"), "pgbouncer", settings.toString()));
    }

    public String url(String database) {
        return "postgresql://postgres@127.0.0.1:" + server.port() + "/" + database;
    }

    @Override
    public void close() {
        server.close();
    }
}

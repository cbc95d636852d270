package io.gatehouse.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("long")
class ConnectStringsTest {

    @Test
    void bothOfLibpqsFormsAreRead() {
        DatabaseAddress uri = ConnectStrings.postgres(
                "postgres://me:p%40ss+w@one,[::1]:6000/db?sslmode=verify-full&target_session_attrs=read-write");
        assertThat(uri).hasToString("postgresql://one:5432,[::1]:6000/db");
        assertThat(uri.properties())
                .containsAllEntriesOf(Map.of(
                        "user", "me", "password", "p@ss+w", "sslmode", "verify-full", "targetServerType", "primary"));
        assertThat(ConnectStrings.postgres(
                        "host=one,[::1] port=5432,6000 dbname=db user=me password='p@ss+w' sslmode=verify-full"))
                .isEqualTo(uri);
    }

    @Test
    void caseDoesNotMatter() {
        assertThat(ConnectStrings.postgres("postgresql://h/d?SSLMode=Verify-Full&User=me"))
                .isEqualTo(ConnectStrings.postgres("HOST=h dbName=d user=me sslmode=verify-full"));
        assertThat(ConnectStrings.mariaDb("//h/d?sslmode=trust&SOCKETTIMEOUT=9&Password=x"))
                .isEqualTo(ConnectStrings.mariaDb("//h/d?sslMode=trust&socketTimeout=9&password=x"));
    }

    @Test
    void theSystemsAuthoritiesAlwaysGoWithACheckOfTheName() {
        Map<String, String> environment = Map.of("SSL_CERT_FILE", "bundle.pem");

        assertThat(ConnectStrings.postgres("sslmode=require sslrootcert=system", environment)
                        .properties())
                .containsAllEntriesOf(Map.of("sslmode", "verify-full", "sslrootcert", "bundle.pem"));
        assertThatThrownBy(() -> ConnectStrings.postgres("sslmode=disable sslrootcert=system", environment))
                .hasMessageContaining("contradicts");
    }

    @Test
    void optionsWithoutEffectAreNamedWithoutTheirValues() {
        assertThat(ConnectStrings.mariaDb("//h/d?requireSSL=hunter2&serversslcert=ca.pem&tcpkeepalive=true")
                        .warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("'requireSSL'").doesNotContain("hunter2"),
                        warning -> assertThat(warning).startsWith("serverSslCert"));
        assertThat(ConnectStrings.mariaDb("//u:p@h/d?usessl=true&serverSslCert=ca.pem")
                        .warnings())
                .isEmpty();
        assertThat(ConnectStrings.postgres("sslrootcert=ca.pem").warnings()).hasSize(1);
        assertThat(ConnectStrings.postgres("sslrootcert=ca.pem sslmode=require").warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "jdbc:postgresql://u:hunter2@h/d,not of the form", "postgresql://u:hunter2@h:99999/d,port",
                "postgresql://u:hunter2%@h/d,percent",
        "postgresql://u:hunter2@h/d?ssl_mode=require,sslmode", "postgresql://u:hunter2@h/d?sslmode=yes,verify-full",
                "postgresql://u:x/hunter2@h/d,percent-encoding"
    })
    void aFaultIsNamedWithoutThePassword(String text, String message) {
        assertThatThrownBy(() -> ConnectStrings.postgres(text))
                .hasMessageContaining(message)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void tlsIsVerifiedAgainstTheGivenAuthority(@TempDir Path folder) throws Exception {
        TestIdentity authority = TestIdentity.authority("authority", "EC");
        TestIdentity server = authority.issue("localhost");
        PrivateFiles.replace(folder.resolve("server.key"), server.keyPem().getBytes(UTF_8));
        try (TestPostgres postgres = new TestPostgres(folder.resolve("data"))) {
            postgres.stop();
            postgres.configure("ssl", "on");
            postgres.configure("ssl_key_file", folder.resolve("server.key").toString());
            postgres.configure(
                    "ssl_cert_file",
                    Files.writeString(folder.resolve("server.pem"), server.certificatePem())
                            .toString());
            postgres.start();
            String url =
                    "postgresql://postgres@localhost:" + postgres.port() + "/postgres?sslmode=verify-full&sslrootcert=";
            try (Connection connection = ConnectStrings.postgres(
                            url + Files.writeString(folder.resolve("ca.pem"), authority.certificatePem()))
                    .dataSource()
                    .getConnection()) {
                assertThat(connection.isValid(5)).isTrue();
            }
            Path stranger = Files.writeString(
                    folder.resolve("other.pem"),
                    TestIdentity.authority("other", "EC").certificatePem());
            assertThatThrownBy(() ->
                            ConnectStrings.postgres(url + stranger).dataSource().getConnection())
                    .hasMessageContaining("SSL");

            String start = "postgresql://postgres@localhost:" + postgres.port() + "/postgres?";
            for (String options : List.of(
                    "sslmode=require&sslrootcert=" + stranger,
                    "sslmode=require&sslrootcert=" + folder.resolve("missing.pem"),
                    "sslmode=require&sslrootcert=system",
                    "sslrootcert=system")) {
                assertThatThrownBy(() -> connect(start + options), options).isNotNull();
            }
            connect(start + "sslmode=require&sslrootcert=" + folder.resolve("ca.pem"));
            connect(start + "sslmode=require");
            ConnectStrings.postgres(
                            start + "sslrootcert=system",
                            Map.of("SSL_CERT_FILE", folder.resolve("ca.pem").toString()))
                    .dataSource()
                    .getConnection()
                    .close();
        }
    }

    private static void connect(String url) throws SQLException {
        ConnectStrings.postgres(url).dataSource().getConnection().close();
    }
}

package io.gatehouse.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConnectOptionsTest {
    @Test
    void checkWarnsOfUnknownOptionsOfAStoreAndOfAUserDatabase(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("web.xml"), """
                <web-app>
                  <servlet>
                    <servlet-name>Store</servlet-name>
                    <servlet-class>MySQLSessionStoreServlet</servlet-class>
                    <init-param>
                      <param-name>ConnectString</param-name>
                      <param-value>//u:hunter2@127.0.0.1/sessions?tls=on</param-value>
                    </init-param>
                  </servlet>
                </web-app>
                """);
        Files.writeString(folder.resolve("auth.xml"), """
                <auth>
                  <Realm name="shop">
                    <UserDatabase connectString="mariadb://u:hunter2@127.0.0.1/shop?requireSSL=true"/>
                  </Realm>
                </auth>
                """);

        Programs.Result checked = InProcess.run(Map.of(), folder, "check --config @ --home @home");

        assertThat(checked.exitCode()).as(checked.output()).isZero();
        assertThat(checked.output())
                .contains("'tls' is not an option", "'requireSSL' is not an option")
                .doesNotContain("hunter2");
    }
}

package io.gatehouse.web.feature.modsecurity;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.testing.Programs;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleReviewTest {
    @TempDir
    Path folder;

    private String report(String rule, boolean allowExec) throws IOException {
        Programs.requireRuleSet();
        Files.writeString(folder.resolve("web.xml"), """
                <web-app><filter><filter-name>Rules</filter-name><filter-class>ModsecurityFilter</filter-class>
                <init-param><param-name>ConfigFile</param-name><param-value>main.conf</param-value></init-param></filter>
                <filter-mapping><filter-name>Rules</filter-name><url-pattern>/*</url-pattern></filter-mapping></web-app>""");
        Files.writeString(folder.resolve("main.conf"), "IncludeOptional absent.conf\nInclude more/*.conf\n");
        Files.writeString(
                Files.createDirectories(folder.resolve("more")).resolve("own.conf"),
                "# Own\nSecRule ARGS a \\\n \"id:1,pass\"\n" + rule + "\nSecAction \"id:3,pass\"\n");
        return new ConfigLoader(new ComponentCatalog(), new Variables(Map.of(), allowExec))
                .loadRevision(folder)
                .report();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            SecRule ARGS "a" "id:2,nonsense"                      | Expecting an action
            SecRule ARGS "@rx (" "id:2"                           | regular expression is faulty
            SecRule ARGS "@nope a" "id:2"                         | no operator @nope
            SecRule ARGS "a" "id:1"                               | duplicated
            SecRule ARGS "@pmFromFile absent.data" "id:2"         | absent.data
            Include absent.conf                                   | No file matches
            a secret of another file                              | no directive of ModSecurity
            SecAction "id:2,exec:own.lua"                         | allow-exec
            SecRule FILES "@inspectFile /bin/true" "id:2"         | allow-exec
            SecRemoteRules key https://127.0.0.1:1/               | allow-exec
            SecRule ARGS "@pmf https://127.0.0.1:1/" "id:2"       | allow-exec
            SecDebugLog own.log                                   | allow-exec
            SecRuleEngine On Include more/own.conf                | allow-exec
            """)
    void aFaultIsNamedByFileAndLine(String rule, String message) throws IOException {
        assertThat(report(rule, false)).contains("own.conf:4: error", message).doesNotContain("a secret");
    }

    @Test
    void theCoreRuleSetLoadsFromARevisionAndAllowExecAllowsTheRest() throws IOException {
        assertThat(report("Include /usr/share/modsecurity-crs/owasp-crs.load", false))
                .isEmpty();
        assertThat(report("SecDebugLog " + folder.resolve("own.log"), true)).isEmpty();
    }
}

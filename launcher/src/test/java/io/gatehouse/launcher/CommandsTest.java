package io.gatehouse.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.pki.SelfSigned;
import io.gatehouse.launcher.main.Main;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.tokens.SecTokenSigner;
import io.gatehouse.tokens.TokenContent;
import jakarta.json.Json;
import jakarta.json.JsonObject;
import jakarta.json.JsonValue;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that need no server. */
class CommandsTest {
    private static final String MINIMAL = "../examples/minimal";

    @TempDir
    Path folder;

    private static Programs.Result gatehouse(String input, String... arguments) {
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        int code = Main.execute(
                new Terminal(
                        new ByteArrayInputStream(input.getBytes(UTF_8)),
                        both,
                        both,
                        Map.of("APP_ADDRESS", "127.0.0.1:3000")),
                arguments);
        return new Programs.Result(code, output.toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        <OpenIdProvider name='p' issuer='https://a.test' clientId='c'/>                            | needs a value for allow
        <OpenIdProvider name='p' issuer='https://a.test' clientId='c' allow='staff'/>              | group:NAME
        <OpenIdProvider name='p' issuer='http://a.test' clientId='c' allow='*'/>                   | needs HTTPS
        <OpenIdProvider name='p' issuer='https://a.test/{tenantid}' clientId='c' allow='*'/>       | many tenants
        <OpenIdProvider name='p' issuer='https://a.test' clientId='c' allow='*' clientKey='none'/> | not a KeyObject
        <OpenIdProvider name='p' issuer='https://a.test' clientId='c' allow='*' caFile='none'/>    | none
        @P<Flow><Step type='oidc' provider='q'/></Flow>                                            | no provider 'q'
        @P<Flow method='stepup' level='auth.strong'><Step type='oidc' provider='p'/></Flow>        | no <Level>
        @P<Flow><Step type='password'/><Step type='bearer' provider='p' audience='a'/></Flow>      | first stage
        <LdapDirectory url='ldap://a.test' startTls='false' baseDn='dc=a'/>                        | plain text
        <LdapDirectory url='a.test' baseDn='dc=a'/>                                                | ldaps://host
        <LdapDirectory url='ldap://a.test' baseDn='dc=a' bindDn='cn=b'/>                           | go together
        <LdapDirectory url='ldap://a.test' baseDn='dc=a' userFilter='(a'/>                         | not an LDAP filter
        <LdapDirectory url='ldap://a.test' baseDn='dc=a'/><UserDatabase/>                          | not both
        </Realm><Realm name='other' loginHost='login.test'>                                        | no login filter
        """)
    void checkRefusesAProviderOrDirectoryThatIsUnsafeOrIncomplete(String realm, String reason) throws IOException {
        Files.writeString(
                folder.resolve("auth.xml"),
                "<auth><Realm name='default'>"
                        + realm.replace(
                                "@P", "<OpenIdProvider name='p' issuer='https://a.test' clientId='c' allow='*'/>")
                        + "</Realm></auth>");
        Programs.Result result = checkMinimalWith("</web-app>", "</web-app>");
        assertThat(result.exitCode() + result.output()).startsWith("1").contains("auth.xml:1", reason);
    }

    private Programs.Result checkMinimalWith(String from, String to) throws IOException {
        String minimal = Files.readString(Path.of(MINIMAL, "web.xml"));
        assertThat(minimal).contains(from);
        Files.writeString(folder.resolve("web.xml"), minimal.replace(from, to));
        return gatehouse("", "check", "--config", folder.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {MINIMAL, "../examples/step-up", "../examples/dokuwiki"})
    void theExamplesLoadWithoutAWarning(String example) {
        assertThat(gatehouse("", "check", "--config", example))
                .isEqualTo(new Programs.Result(0, "The configuration would load: 0 warnings.\n"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            RolesRequired  | staff       |                                                     |
            RolesRequired  | auth.weak   |                                                     |
            RolesRequired  | staff       | <Role name="staff" groups="office"/>                |
            RolesRequired  | auth.strong | <Flow level="auth.strong"><Step type="password"/></Flow> |
            RolesRequired  | auth.strong |                                                     | leads to the level auth.strong
            RolesRequired  | payer       | <Role name="payer" groups="*" level="auth.strong"/> | which the role needs
            RolesRequired  | staff       | <Role name="payer" groups="finance"/>               | groups are no longer roles
            RolesForbidden | guests      | <Role name="payer" groups="finance"/>               | groups are no longer roles
            """)
    void checkWarnsOfARoleThatNobodyCanHold(
            String parameter, String role, @Nullable String realm, @Nullable String reason) throws IOException {
        Files.writeString(
                folder.resolve("auth.xml"),
                "<auth><Realm name='other'/><Realm name='default'>" + Objects.toString(realm, "") + "</Realm></auth>");
        Programs.Result result = checkMinimalWith("</web-app>", """
                <filter><filter-name>Guard</filter-name><filter-class>SecurityRoleFilter</filter-class>
                <init-param><param-name>%s</param-name><param-value>%s</param-value></init-param></filter>
                <filter-mapping><filter-name>Guard</filter-name><url-pattern>/*</url-pattern></filter-mapping>
                </web-app>""".formatted(parameter, role));
        assertThat(result.exitCode()).as(result.output()).isZero();
        if (reason == null) {
            assertThat(result.output()).doesNotContain("nobody can hold");
        } else {
            assertThat(result.output()).contains(parameter + ": nobody can hold '" + role + "'", reason);
        }
    }

    @Test
    void theVersionNamesTheCommitIfThereIsOne() {
        String commit = Files.exists(Path.of("../.git"))
                ? Programs.run("git", "rev-parse", "HEAD").output().substring(0, 12) + "\\p{XDigit}*(-dirty)?"
                : "unknown";
        Programs.Result result = InProcess.run(Map.of(), folder, "--version");
        assertThat(result.exitCode()).isZero();
        assertThat(result.output()).matches("Gatehouse \\d+\\.\\d+\\.\\d+\\S* \\(commit " + commit + "\\)\n");
    }

    @Test
    void checkRefusesWhatWouldNotLoad() throws IOException {
        assertThat(checkMinimalWith(">default<", ">defualt<"))
                .matches(result -> result.exitCode() == 1 && result.output().contains("Did you mean 'default'?"));
        assertThat(checkMinimalWith("${env:APP_ADDRESS}", "localhost").output()).contains("is not host:port");
        assertThat(gatehouse("", "check", "--config", folder.resolve("absent").toString())
                        .output())
                .contains("not a folder");
    }

    @Test
    void checkWarnsOfDangerousOrders() throws IOException {
        String sessions =
                "<filter-mapping><filter-name>Sessions</filter-name><url-pattern>/*</url-pattern></filter-mapping>";
        assertThat(checkMinimalWith(sessions, "").output())
                .contains("no session filter runs before it", "'Sessions' is not mapped");
        assertThat(checkMinimalWith(sessions, sessions + """
                        <filter><filter-name>Early</filter-name><filter-class>DelegationFilter</filter-class>
                        <init-param><param-name>Delegate</param-name><param-value>AUTH:user.auth.UserId:X-User</param-value></init-param></filter>
                        <filter-mapping><filter-name>Early</filter-name><url-pattern>/app/*</url-pattern></filter-mapping>""").output())
                .contains("it runs before the login filter 'Authentication'");
        assertThat(checkMinimalWith("RealmAuthenticationServlet", "Esauth4ConnectorServlet")
                        .output())
                .contains("uses the built-in authentication service", "would load");
    }

    @Test
    void checkRefusesAKeyThatWouldBeServed() throws Exception {
        TestIdentity identity = TestIdentity.authority("signer", "EC");
        Files.writeString(
                Files.createDirectory(folder.resolve("htdocs")).resolve("signer.pem"),
                identity.certificatePem() + identity.keyPem());
        Files.writeString(
                folder.resolve("auth.xml"),
                "<auth><KeyStore><KeyObject name='K' certificate='htdocs/signer.pem' privateKey='htdocs/signer.pem'/></KeyStore></auth>");
        assertThat(checkMinimalWith("", "").output()).contains("would be served to anyone");
    }

    @Test
    void explainShowsTheChainAndWhyNothingElseApplies() {
        String output = gatehouse(
                        "", "explain", "--config", "../examples/step-up", "GET", "https://localhost/%70ayments;v=1/new")
                .output();
        assertThat(output)
                .containsSubsequence(
                        "Host:",
                        "Context: /",
                        "Path:    /payments/new",
                        "1. Sessions (SessionManagementFilter), mapped to /* at",
                        "2. Authentication",
                        "3. Payers",
                        "Servlet: Backend (DemoApplicationServlet)",
                        "Not matched:",
                        "filter Admins",
                        "the pattern does not match");
        assertThat(gatehouse("", "explain", "--config", MINIMAL, "TRACE", "/").output())
                .contains("405");
        assertThat(gatehouse("", "explain", "--config", MINIMAL, "GET", "/a/../b")
                        .output())
                .contains("400");
    }

    @Test
    void componentsListsEveryParameterWithItsStatus() {
        JsonObject login =
                Json.createReader(new StringReader(
                                gatehouse("", "components", "--json").output()))
                        .readArray()
                        .stream()
                        .map(JsonValue::asJsonObject)
                        .filter(component -> component.getString("name").equals("IdentityCreationFilter"))
                        .findFirst()
                        .orElseThrow();
        assertThat(login.getJsonArray("parameters").stream()
                        .map(JsonValue::asJsonObject)
                        .map(each -> each.getString("name") + " " + each.getString("status")))
                .contains("Realm works", "RenegotiateSSLOnLogout no-effect");
    }

    @Test
    void theReferencePageIsCurrent() throws IOException {
        assertThat(Files.readString(Path.of("../docs/components.md")))
                .as("./gatehouse components --markdown > docs/components.md")
                .isEqualTo(gatehouse("", "components", "--markdown").output());
    }

    @Test
    void tokenVerifyPrintsFieldsOrTheReason() throws IOException {
        Credential signer = SelfSigned.signer("signer");
        String certificate = Files.writeString(folder.resolve("signer.pem"), Pem.write(signer.chain()))
                .toString();
        String token = new SecTokenSigner(signer.key(), signer.certificate(), Optional.empty())
                .sign(new TokenContent(
                        TokenContent.Layout.TYPED,
                        ZonedDateTime.now(ZoneOffset.UTC),
                        Duration.ofMinutes(5),
                        Map.of("userid", "zoë")));
        assertThat(gatehouse("\uFEFF" + token + "\r\n", "token", "verify", "--cert", certificate))
                .matches(result -> result.exitCode() == 0 && result.output().contains("userid: zoë"));
        assertThat(gatehouse(token.replace("zo", "Zo"), "token", "verify", "--cert", certificate))
                .matches(result -> result.exitCode() == 1 && result.output().contains("altered"));
    }

    @Test
    void usersAreManagedWithoutARunningGateway() {
        BiFunction<String, String, Programs.Result> user =
                (input, line) -> gatehouse(input, ("user " + line + " --home " + folder).split(" "));
        assertThat(user.apply("secret\r\n", "add zoë --group b --group a --password-stdin")
                        .exitCode())
                .isZero();
        assertThat(user.apply("secret", "add zoë --password-stdin").output()).contains("exists already");
        assertThat(user.apply("", "add other --password-stdin").output()).contains("1 to 1024 characters");
        assertThat(user.apply("new", "passwd zoë --password-stdin").exitCode()).isZero();
        assertThat(user.apply("", "disable zoë").exitCode()).isZero();
        assertThat(user.apply("", "list").output()).isEqualTo("zoë\ta,b\tdisabled\n");
        assertThat(user.apply("", "groups zoë --add c --remove a").output())
                .contains("b", "c")
                .doesNotContain("a");
        assertThat(user.apply("", "list --json").output()).contains("\"zoë\"", "[\"b\",\"c\"]");
        assertThat(gatehouse("", "status", "--json", "--home", folder.toString())
                        .output())
                .contains("\"healthy\":false", "\"users\":1");
        assertThat(user.apply("", "remove zoë").exitCode()).isZero();
        assertThat(user.apply("", "unlock zoë"))
                .isEqualTo(new Programs.Result(1, "gatehouse: There is no user 'zoë'.\n"));
        assertThat(folder.resolve("database/data/postmaster.pid")).doesNotExist();
    }

    @Test
    void helpAndCompletionKnowEveryLevelOfCommands() throws IOException {
        assertThat(gatehouse("", "help").output()).contains("api-token", "status");
        assertThat(gatehouse("", "help", "user", "add").output()).contains("--password-stdin");
        assertThat(gatehouse("", "help", "user", "ad").exitCode()).isEqualTo(2);
        Path script = Files.writeString(
                folder.resolve("completion"), gatehouse("", "completion").output());
        assertThat(Programs.run(
                                "bash",
                                "-c",
                                "source " + script
                                        + "; COMP_LINE='gatehouse user pas'; COMP_WORDS=($COMP_LINE); COMP_CWORD=2; _complete_gatehouse 2>/dev/null; echo $COMPREPLY")
                        .output())
                .isEqualTo("passwd\n");
        assertThat(gatehouse("", "check", "--config", "../examples/step-up", "--json")
                        .output())
                .contains("\"valid\":true");
    }
}

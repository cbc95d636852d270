package io.gatehouse.it.identity;

import static io.gatehouse.it.identity.TestDirectory.dn;
import static io.gatehouse.it.identity.TestDirectory.element;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.it.support.SuiteDeployment;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.Relay;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A realm whose users are in OpenLDAP. */
@Tag("long")
@Tag("both-servers")
class LdapIT extends GatewayTest {
    private static TestDirectory directory;

    private String user;

    @BeforeAll
    static void startDirectory() throws Exception {
        directory = new TestDirectory(
                Files.createTempDirectory(Path.of("target").toAbsolutePath(), "directory"), "localhost");
    }

    @AfterAll
    static void stopDirectory() {
        if (directory != null) {
            directory.close();
        }
    }

    @BeforeEach
    void addUser() {
        user = directory.addPerson();
    }

    private void serve(String content, String... loginParameters) {
        gateway.serve(new Site().session().login(loginParameters).app(backend), ProviderTest.realm("", content));
    }

    private int logIn(String name, String password) {
        return gateway.client()
                .post("/?login", Client.credentials(name, password))
                .status();
    }

    @Test
    void theDefaultsFindPeopleAndTheirNestedGroups() {
        directory.change(
                "dn: " + dn("team"),
                "objectClass: groupOfNames",
                "cn: team",
                "member: " + dn(user),
                "member: " + dn("company"));
        directory.change(
                "dn: " + dn("company"),
                "objectClass: groupOfUniqueNames",
                "cn: company",
                "uniqueMember: " + dn("team"));
        directory.change(
                "dn: " + dn("unix"), "objectClass: posixGroup", "cn: unix", "gidNumber: 500", "memberUid: " + user);
        serve(element(directory.plainUrl(), "loginAttributes='mail'"));
        Message seen = received(client.loggedInAs(user.toUpperCase(Locale.ROOT) + "@example.test")
                .get("/"));
        assertThat(seen.tokenField("userid") + " " + seen.tokenField("roles")).isEqualTo(user + " company,team,unix");
        assertThat(client.get("/?changepassword").body()).contains("cannot be changed");
    }

    @Test
    void onlyTheRightPasswordOfOnePersonLogsIn() {
        serve(element(directory.plainUrl(), ""));
        String twin = directory.addPerson();
        directory.change(
                "dn: " + dn("twin"),
                "objectClass: inetOrgPerson",
                "cn: twin",
                "sn: twin",
                "uid: " + twin,
                "userPassword: " + Gateway.PASSWORD);
        assertThat(logIn(user, "")).as("an anonymous bind").isEqualTo(200);
        assertThat(Stream.of(user.substring(0, 8) + "*", "*", user + ")(uid=*", twin, gateway.newUser()))
                .allMatch(name -> logIn(name, Gateway.PASSWORD) == 200);
        assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(302);
        Parallel.run(5, i -> logIn(user, "wrong"));
        assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(429);
        gateway.database.sql("DELETE FROM login_failure");
    }

    @ParameterizedTest
    @CsvSource({
        "pwdAccountLockedTime,000001010000Z,is disabled",
        "pwdAccountLockedTime,20200101000000Z,is locked",
        "shadowExpire,10,has expired"
    })
    void anAccountsStateEndsItsSessionsAndIsNamedInTheLog(String attribute, String value, String told) {
        serve(element(directory.plainUrl(), ""), "RecheckAuthentication=on");
        received(client.loggedInAs(user).get("/"));
        directory.set(user, attribute, value);
        assertThat(List.of(client.get("/").status(), logIn(user, Gateway.PASSWORD)))
                .containsExactly(302, 200);
        await().untilAsserted(() -> assertThat(log()).containsPattern("'" + user + "' .* the account " + told));
    }

    @Test
    void aPasswordThatMustBeChangedDoesNotLogIn() {
        serve(element(directory.plainUrl(), ""));
        directory.set(user, "pwdReset", "TRUE");
        assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(200);
        await().untilAsserted(() -> assertThat(log()).contains("must be changed"));
    }

    @Test
    void tlsIsVerifiedInBothForms(@TempDir Path folder) throws Exception {
        String trust = " caFile='" + directory.authority + "'";
        Map.of("ldaps://%s:" + directory.tlsPort, "", "ldap://%s:" + directory.port, "startTls='true'")
                .forEach((url, form) -> {
                    serve(element(url.formatted("localhost"), form + trust));
                    assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(302);
                    serve(element(url.formatted("localhost"), form));
                    assertThat(logIn(user, Gateway.PASSWORD))
                            .as("another authority")
                            .isEqualTo(503);
                });
        try (TestDirectory other = new TestDirectory(folder, "other.test")) {
            String known = other.addPerson();
            for (String url : List.of("ldaps://localhost:" + other.tlsPort, "ldap://localhost:" + other.port)) {
                serve(element(url, "startTls='true' caFile='" + other.authority + "'"));
                assertThat(logIn(known, Gateway.PASSWORD)).as("another name").isEqualTo(503);
            }
        }
    }

    @Test
    void theNextServerTakesOverAndWithoutAnyOnlyNewLoginsStop() throws IOException {
        try (Relay first = new Relay(directory.port);
                Relay second = new Relay(directory.port)) {
            serve(
                    element("ldap://127.0.0.1:" + first.port() + " ldap://127.0.0.1:" + second.port(), ""),
                    "RecheckAuthentication=on");
            received(client.loggedInAs(user).get("/"));
            first.moveTo(Programs.freePort());
            assertThat(Parallel.run(8, i -> logIn(user, Gateway.PASSWORD))).containsOnly(302);
            second.moveTo(Programs.freePort());
            assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(503);
            received(client.get("/"));
            first.moveTo(directory.port);
            assertThat(logIn(user, Gateway.PASSWORD)).isEqualTo(302);
        }
    }

    @Test
    void basicAndASecondFactorWorkWithIt() {
        serve(element(directory.plainUrl(), "") + "<Flow><Step type='basic'/></Flow>");
        assertThat(received(gateway.client().get("/", Client.basic(user, Gateway.PASSWORD)))
                        .tokenField("userid"))
                .isEqualTo(user);
        serve(element(directory.plainUrl(), "") + "<Flow><Step type='password'/><Step type='totp'/></Flow>");
        Message enrol = client.logIn("/", user);
        String secret = enrol.find("<pre>(\\w+)");
        received(client.follow(
                client.submit(client.submit(enrol, "isiwebotp=" + ProviderTest.code(secret, 0)), "isiwebsaved=true")));
        assertThat(gateway.client().logIn("/", user.toUpperCase(Locale.ROOT)).body())
                .contains("isiwebotp")
                .doesNotContain("qrcode");
    }

    @Test
    void theFormModuleOfAWarUsesItWithoutTheGateway() throws Exception {
        directory.change("dn: " + dn("admins"), "objectClass: groupOfNames", "cn: admins", "member: " + dn(user));
        try (AutoCloseable ignored = SuiteDeployment.deployFormExample(
                "with-ldap",
                Map.of(
                        "gatehouse.ldap.url",
                        "ldaps://localhost:" + directory.tlsPort,
                        "gatehouse.ldap.baseDn",
                        TestDirectory.BASE,
                        "gatehouse.ldap.caFile",
                        directory.authority.toString()))) {
            Client direct = new Client(gateway.containerPort(), null);
            assertThat(direct.post("/with-ldap/j_security_check", "j_username=" + user + "&j_password=wrong")
                            .location())
                    .endsWith("/failed.html");
            direct.post("/with-ldap/j_security_check", "j_username=" + user + "&j_password=correct+horse");
            assertThat(direct.get("/with-ldap/admin/").body()).contains("an administrator");
        }
    }

    @Test
    void checkNamesWhatIsWrong(@TempDir Path folder) throws IOException {
        String good = element(directory.plainUrl(), "");
        Map<String, String> realms = Map.of(
                "good",
                good,
                "password",
                good.replace(Gateway.PASSWORD, "hunter2"),
                "base",
                good.replace("baseDn='", "baseDn='ou=none,"),
                "trust",
                element("ldaps://localhost:" + directory.tlsPort, ""),
                "filter",
                element(directory.plainUrl(), "userFilter='(cn=nobody)'"));
        Files.writeString(folder.resolve("web.xml"), new Site().toString());
        Files.writeString(
                folder.resolve("auth.xml"),
                realms.entrySet().stream()
                        .map(each -> "<Realm name='" + each.getKey() + "'>" + each.getValue() + "</Realm>")
                        .collect(Collectors.joining("\n", "<auth>", "</auth>")));
        assertThat(GatehouseProcess.run(Map.of(), "", "check", "--config", folder.toString(), "--connect")
                        .output())
                .contains(
                        "'good' works",
                        "refuses bindDn or bindPassword",
                        "does not exist",
                        "(caFile)",
                        "fits userFilter")
                .doesNotContain("hunter2");
    }
}

package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Samba as a domain controller. It has only its LDAP service, on loopback, but needs root and the standard ports. */
@Tag("install")
class ActiveDirectoryIT {
    private static final String PASSWORD = "Only-for-tests-1";
    private static final int LDAPS = 636;

    @TempDir
    Path folder;

    private void tool(String arguments) {
        Programs.Result result =
                Programs.run("samba-tool", (arguments + " -s " + folder.resolve("etc/smb.conf")).split(" "));
        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    private Daemon startDomain() throws IOException, GeneralSecurityException {
        Programs.require("samba");
        Programs.requirePresent("root", System.getProperty("user.name").equals("root"));
        assertThat(Programs.isListening(LDAPS))
                .as("another server has the port")
                .isFalse();
        TestIdentity issuer = TestIdentity.authority("domain", "EC");
        TestIdentity server = issuer.issueWithRsa("localhost");
        Files.writeString(folder.resolve("authority.pem"), issuer.certificatePem());
        Files.writeString(folder.resolve("server.pem"), server.certificatePem());
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("server.key"), server.keyPem()),
                PosixFilePermissions.fromString("rw-------"));
        Path settings = Files.writeString(
                Files.createDirectory(folder.resolve("etc")).resolve("smb.conf"), """
                [global]
                netbios name = DC
                realm = CORP.TEST
                workgroup = CORP
                server role = active directory domain controller
                server services = ldap
                interfaces = 127.0.0.1
                bind interfaces only = yes
                private dir = %1$s/private
                state directory = %1$s/state
                lock directory = %1$s
                cache directory = %1$s
                pid directory = %1$s
                ncalrpc dir = %1$s/rpc
                binddns dir = %1$s/dns
                log file = %1$s/log
                posix:eadb = %1$s/attributes.tdb
                vfs objects = acl_xattr xattr_tdb
                tls cafile = %1$s/authority.pem
                tls certfile = %1$s/server.pem
                tls keyfile = %1$s/server.key
                [sysvol]
                path = %1$s/state/sysvol
                [netlogon]
                path = %1$s/state/sysvol/corp.test/scripts
                """.formatted(folder));
        tool(
                "domain provision --realm=CORP.TEST --domain=CORP --server-role=dc --dns-backend=NONE --host-name=dc --host-ip=127.0.0.1 --adminpass="
                        + PASSWORD);
        tool("domain passwordsettings set --account-lockout-threshold=2");
        Stream.of("carol", "dave", "erin").forEach(name -> tool("user create " + name + " " + PASSWORD));
        Stream.of("add team", "add staff", "addmembers team carol", "addmembers staff team")
                .forEach(change -> tool("group " + change));
        return Daemon.start(
                LDAPS,
                Path.of("target/samba.out"),
                "samba",
                "--foreground",
                "--no-process-group",
                "--debug-stdout",
                "-M",
                "single",
                "-s",
                settings.toString());
    }

    @Test
    void theDefaultsFindPeopleTheirGroupsAndTheirState() throws Exception {
        try (Daemon domain = startDomain();
                Backend backend = new Backend(0)) {
            Path config = Files.createDirectory(folder.resolve("config"));
            Files.writeString(
                    config.resolve("web.xml"),
                    new Site()
                            .session()
                            .login("RecheckAuthentication=on")
                            .app(backend)
                            .toString());
            Files.writeString(
                    config.resolve("auth.xml"), ProviderTest.realm("", """
                    <LdapDirectory url='ldaps://localhost:%d' caFile='../authority.pem' baseDn='DC=corp,DC=test' bindDn='Administrator@corp.test' bindPassword='%s'/>""".formatted(domain.port(), PASSWORD)));
            assertThat(GatehouseProcess.run(Map.of(), "", "check", "--config", config.toString(), "--connect")
                            .output())
                    .contains("'default' works");
            try (GatehouseProcess gateway =
                    new GatehouseProcess(folder.resolve("home"), Map.of(), "--config", config.toString()).start()) {
                Map<String, Client> people = new HashMap<>();
                for (String name : List.of("erin", "dave", "Carol@corp.test")) {
                    Client client = gateway.client();
                    assertThat(client.follow(client.post("/?login", Client.credentials(name, PASSWORD)))
                                    .body())
                            .isEqualTo("ok");
                    people.put(name, client);
                }
                assertThat(backend.last().tokenField("userid") + ": "
                                + backend.last().tokenField("roles"))
                        .isEqualTo("carol: Domain Users,Users,staff,team");

                tool("user disable carol");
                tool("user setexpiry dave --days=0");
                Client guesser = gateway.client();
                Stream.of("one", "two", "three")
                        .forEach(guess -> guesser.post("/?login", Client.credentials("erin", guess)));
                await().untilAsserted(() -> assertThat(people.values())
                        .allMatch(client -> client.get("/").status() == 302));
                assertThat(folder.resolve("home/logs/gatehouse-0.log"))
                        .content()
                        .containsPattern("'carol' .* is disabled")
                        .containsPattern("'dave' .* has expired")
                        .containsPattern("'erin' .* is locked");
            }
        }
    }
}

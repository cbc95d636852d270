package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Gateway;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.UUID;

/** A real OpenLDAP with its password policy, on a plain port and one with TLS. Everybody has the suite's password. */
public final class TestDirectory implements AutoCloseable {
    public static final String BASE = "dc=example,dc=test";
    public static final String ADMIN = "cn=admin," + BASE;

    public final int port = Programs.freePort();
    final int tlsPort = Programs.freePort();
    final Path authority;

    private final Daemon slapd;

    public TestDirectory(Path folder, String certifiedName) throws IOException, GeneralSecurityException {
        Programs.require("slapd");
        TestIdentity issuer = TestIdentity.authority("directory", "EC");
        TestIdentity server = issuer.issueWithRsa(certifiedName);
        authority = Files.writeString(folder.resolve("authority.pem"), issuer.certificatePem());
        Files.writeString(folder.resolve("server.pem"), server.certificatePem());
        Files.writeString(folder.resolve("server.key"), server.keyPem());
        Path settings =
                Files.writeString(folder.resolve("slapd.conf"), """
                include /etc/ldap/schema/core.schema
                include /etc/ldap/schema/cosine.schema
                include /etc/ldap/schema/nis.schema
                include /etc/ldap/schema/inetorgperson.schema
                modulepath /usr/lib/ldap
                moduleload back_mdb
                moduleload ppolicy
                allow bind_anon_dn
                TLSCertificateFile %1$s/server.pem
                TLSCertificateKeyFile %1$s/server.key
                database mdb
                dbnosync
                directory %1$s
                suffix %2$s
                rootdn %3$s
                rootpw "%4$s"
                overlay ppolicy
                ppolicy_default cn=policy,%2$s
                ppolicy_use_lockout
                """.formatted(folder, BASE, ADMIN, Gateway.PASSWORD));
        slapd = Daemon.start(
                port,
                folder.resolve("slapd.log"),
                "slapd",
                "-d",
                "none",
                "-f",
                settings.toString(),
                "-h",
                "ldaps://127.0.0.1:" + tlsPort + " ldap://127.0.0.1:" + port);
        change("dn: " + BASE, "objectClass: domain", "dc: example");
        change(
                "dn: cn=policy," + BASE,
                "objectClass: device",
                "objectClass: pwdPolicy",
                "cn: policy",
                "pwdAttribute: userPassword",
                "pwdLockout: TRUE",
                "pwdMustChange: TRUE");
    }

    /** One record of LDIF. */
    void change(String... lines) {
        Programs.Result result = Programs.run(
                new ProcessBuilder(
                        Programs.require("ldapmodify").toString(),
                        "-a",
                        "-x",
                        "-H",
                        "ldap://127.0.0.1:" + port,
                        "-D",
                        ADMIN,
                        "-w",
                        Gateway.PASSWORD),
                String.join("\n", lines) + "\n");
        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    static String dn(String name) {
        return "cn=" + name + "," + BASE;
    }

    /** Returns a new user name. The entry is {@link #dn} of it. */
    public String addPerson() {
        String name = "p" + UUID.randomUUID().toString().substring(0, 8);
        change(
                "dn: " + dn(name),
                "objectClass: inetOrgPerson",
                "objectClass: shadowAccount",
                "cn: " + name,
                "sn: " + name,
                "uid: " + name,
                "mail: " + name + "@example.test",
                "userPassword: " + Gateway.PASSWORD);
        return name;
    }

    void set(String name, String attribute, String value) {
        change("dn: " + dn(name), "changetype: modify", "replace: " + attribute, attribute + ": " + value);
    }

    static String element(String url, String attributes) {
        return "<LdapDirectory url='" + url + "' bindDn='" + ADMIN + "' bindPassword='" + Gateway.PASSWORD
                + "' baseDn='" + BASE + "' " + attributes + "/>";
    }

    String plainUrl() {
        return "ldap://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        slapd.close();
    }
}

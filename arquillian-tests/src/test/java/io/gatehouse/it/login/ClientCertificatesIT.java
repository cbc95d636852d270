package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.TestIdentity;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Login by client certificate. */
class ClientCertificatesIT extends LoginTest {
    private static final String BY_CERTIFICATE = realm("<Flow><Step type='certificate'/></Flow>");
    private static final String OR_PASSWORD =
            realm("<Flow><FirstOf><Step type='certificate'/><Step type='password'/></FirstOf></Flow>");

    private void serveTrusting(TestIdentity authority, String authXml, String... parameters)
            throws GeneralSecurityException {
        serveWith(
                authXml,
                Site.join(
                        parameters,
                        "ClientCert=optional",
                        "ClientCert.CAFile=" + gateway.write("clients.pem", authority.certificatePem())));
    }

    private Client showing(TestIdentity identity) {
        return new Client(gateway.httpsPort, gateway.authority.trustingContext(identity));
    }

    @Test
    void theFilterChecksChainDepthAndRevocation() throws Exception {
        TestIdentity revoked = gateway.authority.issue(user);
        serveTrusting(
                gateway.authority,
                BY_CERTIFICATE,
                "ClientCert=require:1",
                "ClientCert.CRLFile=" + gateway.write("clients.crl", gateway.authority.revocationListPem(revoked)));
        assertThat(received(showing(gateway.authority.issue(user)).get("/")).tokenField("userid"))
                .isEqualTo(user);
        assertThat(showing(revoked).get("/").body()).contains("has been revoked");
        assertThat(showing(gateway.authority.subordinate("deeper").issue(user))
                        .get("/")
                        .body())
                .contains("longer than 1");
        assertThat(showing(gateway.authority.issue("stranger")).get("/").body()).contains("names no user");
        assertThat(client.get("/").body()).contains("certificate is needed");
        assertThat(backend.requests()).hasSize(1);
    }

    /** The listener takes what any filter of the host trusts. */
    private void serveBesideAWiderTrust(TestIdentity authority, String... parameters) throws GeneralSecurityException {
        gateway.serve(
                new Site()
                        .session()
                        .login(Site.join(
                                parameters,
                                "ClientCert=optional",
                                "ClientCert.CAFile=" + gateway.write("clients.pem", authority.certificatePem())))
                        .loginFilter(
                                "Wider",
                                "/wider/*",
                                "ClientCert=optional",
                                "ClientCert.CAFile=" + gateway.write("all.pem", gateway.authority.certificatePem()))
                        .app(backend),
                OR_PASSWORD);
    }

    @Test
    void aCertificateOfAnotherAuthorityIsRefusedOrWithNoCaIgnored() throws Exception {
        TestIdentity narrower = gateway.authority.subordinate("staff");
        serveBesideAWiderTrust(narrower);
        received(showing(narrower.issue(user)).get("/"));
        assertThat(showing(gateway.authority.issue(user)).get("/").status()).isEqualTo(403);
        serveBesideAWiderTrust(narrower, "ClientCert=optional_no_ca", "NoClientCertRedirect=https://help.example/");
        assertThat(showing(gateway.authority.issue(user)).visit("/").body()).contains("isiwebpasswd");
        assertThat(client.get("/").location()).isEqualTo("https://help.example/");
    }

    @ParameterizedTest
    @CsvSource({"true,false,403,403", "true,true,200,403", "false,false,200,200"})
    void aSessionStaysTiedToItsCertificate(boolean checks, boolean stores, int withNone, int withAnother)
            throws Exception {
        serveTrusting(
                gateway.authority, BY_CERTIFICATE, "CheckAlwaysClientCert=" + checks, "StoreClientCert=" + stores);
        Client owner = showing(gateway.authority.issue(user));
        received(owner.get("/"));
        assertThat(client.withCookiesOf(owner).get("/").status()).isEqualTo(withNone);
        assertThat(showing(gateway.authority.issue(user))
                        .withCookiesOf(owner)
                        .get("/")
                        .status())
                .isEqualTo(withAnother);
    }

    @ParameterizedTest
    @CsvSource({"SendAlwaysClientCert=false,403", "SendAlwaysClientCert=true,200"})
    void aCertificateThatAppearsMidFlowCountsOnlyIfAllowed(String setting, int status) throws Exception {
        serveTrusting(
                gateway.authority, realm("<Flow><Step type='password'/><Step type='certificate'/></Flow>"), setting);
        client.logIn("/", user);
        assertThat(showing(gateway.authority.issue(user))
                        .withCookiesOf(client)
                        .get("/")
                        .status())
                .isEqualTo(status);
    }

    @Test
    void onlyTheListedMethodsSeeTheCertificate() throws Exception {
        serveTrusting(gateway.authority, OR_PASSWORD, "RequestPeerCertificate=stepup:unlock");
        assertThat(showing(gateway.authority.issue(user)).get("/").location()).isEqualTo("/?login");
    }

    @Test
    void anIntermediateInTheFileIsCheckedUpToItsRoot() throws Exception {
        TestIdentity good = gateway.authority.subordinate("good");
        TestIdentity revoked = gateway.authority.subordinate("revoked");
        String intermediates = good.certificatePem() + revoked.certificatePem();
        String theirLists = good.revocationListPem() + revoked.revocationListPem();
        for (String root : List.of(gateway.authority.certificatePem(), "")) {
            serveChecking(root + intermediates, theirLists + gateway.authority.revocationListPem(revoked));
            received(showing(good.issue(user)).get("/"));
            assertThat(showing(revoked.issue(user)).get("/").body()).contains("has been revoked");
        }
        serveChecking(gateway.authority.certificatePem() + intermediates, theirLists);
        received(showing(good.issue(user)).get("/"));
    }

    private void serveChecking(String authorities, String revocationLists) {
        String name = UUID.randomUUID().toString();
        serveWith(
                BY_CERTIFICATE,
                "ClientCert=require:1",
                "ClientCert.CAFile=" + gateway.write(name + ".pem", authorities),
                "ClientCert.CRLFile=" + gateway.write(name + ".crl", revocationLists));
    }

    @Test
    void aMailAddressAmongTheAlternativeNamesNamesTheUser() throws Exception {
        String address = Gateway.addUser(gateway.database, user + "@example.org");
        String another = Gateway.addUser(gateway.database, user + "@example.com");
        serveTrusting(gateway.authority, realm("<Flow><Step type='certificate' userFrom='EMAIL'/></Flow>"));
        assertThat(received(showing(gateway.authority.issueForMail("Zoe", "alias@example.org", address))
                                .get("/"))
                        .tokenField("userid"))
                .isEqualTo(address);
        assertThat(showing(gateway.authority.issueForMail("Zoe", address, another))
                        .get("/")
                        .body())
                .contains("names no user");
    }
}

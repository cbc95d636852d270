package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tokens as back ends get them, judged by other people's verifiers. */
class TokensIT extends LoginTest {
    private static final String FIELDS = "<field src='session' key='ch.nevis.session.userid' as='userid'/>";

    /** The recipe of the manual. */
    private static Programs.Result openssl(String token, Path certificate, Path folder) throws IOException {
        Programs.require("openssl");
        String recipe = new Message("", List.of(), Files.readString(Path.of("../docs/back-ends.md")))
                .find("```sh\n(openssl x509.*?)```");
        Files.writeString(folder.resolve("token.txt"), token + "\n");
        Files.copy(certificate, folder.resolve("signer.pem"), StandardCopyOption.REPLACE_EXISTING);
        return Programs.run(new ProcessBuilder("sh", "-c", recipe).directory(folder.toFile()), "");
    }

    @Test
    void opensslAndTheCommandVerifyTheUsualToken(@TempDir Path folder) throws IOException {
        serve("EntryPointID=www.example.org/1");
        String token = received(client.loggedInAs(user).get("/")).token();
        assertThat(received(client.get("/")).token()).isEqualTo(token);
        assertThat(openssl(token, gateway.signerFile(), folder).output()).contains("Verified OK");
        assertThat(openssl(token.replace("users", "admin"), gateway.signerFile(), folder)
                        .exitCode())
                .isNotZero();
        Programs.Result verified = gateway.command(token + "\r\n", "token", "verify");
        assertThat(verified.output())
                .contains(
                        "userid: " + user,
                        "entryid: www.example.org/1",
                        "domain: default",
                        "roles: users",
                        "authLevel: auth.weak");
        assertThat(verified.exitCode()).isZero();
    }

    @Test
    void selectorsChooseTheAssemblerAndKeyObjectsTheSigner(@TempDir Path folder) throws Exception {
        TestIdentity ec = TestIdentity.authority("ec-signer", "EC");
        TestIdentity rsa = TestIdentity.authority("rsa-signer", "RSA");
        Path ecCertificate = gateway.write("ec.pem", ec.certificatePem());
        gateway.write("ec.key", ec.keyPem());
        TestIdentity.save(rsa.keyStore(), gateway.config.resolve("rsa.p12"));
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("A", "/a/*")
                        .loginFilter("B", "/b/*", "Realm=second")
                        .app(backend),
                """
                <auth>
                  <Realm name='default'/><Realm name='second'/>
                  <TokenAssembler name='Usual'><Selector default='true'/><TokenSpec version='1.0' ttl='100' useGmt='false'>FIELDS</TokenSpec><Signer key='Ec'/></TokenAssembler>
                  <TokenAssembler name='Second'><Selector domain='second'/><TokenSpec ttl='200' algorithm='SHA512withRSA'>FIELDS</TokenSpec><Signer key='Rsa'/></TokenAssembler>
                  <TokenAssembler name='Shop'><Selector resource='/a/shop'/><TokenSpec ttl='300'>FIELDS</TokenSpec></TokenAssembler>
                  <KeyStore id='Keys'>
                    <KeyObject name='Ec' certificate='ec.pem' privateKey='ec.key'/>
                    <KeyObject name='Rsa' certificate='rsa.p12?alias=gatehouse' privateKey='rsa.p12?alias=gatehouse' passPhrase='only-for-tests'/>
                  </KeyStore>
                </auth>""".replace("FIELDS", FIELDS));
        String usual =
                received(client.follow(client.logIn("/a/shopping", user))).token();
        assertThat(usual)
                .contains(
                        "version=\"1.0\"",
                        "ttl=\"100\"",
                        "<field name=\"userid\">",
                        "format=\"1.0\" alg=\"SHA256withECDSA\"")
                .containsPattern("signTime=\"\\d{14}[+-]\\d{4}\"");
        assertThat(openssl(usual, ecCertificate, folder).output()).contains("Verified OK");
        assertThat(received(client.follow(client.logIn("/b/", user))).token())
                .contains("ttl=\"200\"", "alg=\"SHA512withRSA\"");
        assertThat(received(client.get("/a/shop/cart")).token())
                .contains("ttl=\"300\"")
                .isEqualTo(received(client.get("/a/shop")).token());

        Site onlyA =
                new Site().session().loginServices().loginFilter("A", "/a/*").app(backend);
        gateway.serve(new Site()
                .raw(
                        "<context-param><param-name>SectokenVerifyCert</param-name><param-value>ec.pem</param-value></context-param>")
                .session()
                .loginServices()
                .loginFilter("A", "/a/*")
                .app(backend));
        received(client.get("/a/"));
        gateway.serve(onlyA);
        assertThat(client.get("/a/").location())
                .as("its signer is no longer trusted")
                .isEqualTo("/a/?login");
    }

    @Test
    void joseVerifiesEachApplicationsJwtThroughTheKeySet() throws Exception {
        Path joseHome = Programs.requireFolder("JOSE_HOME", "a folder in which 'npm install jose' has run");
        TestIdentity ec = TestIdentity.authority("ec-signer", "EC");
        gateway.write("jwt.pem", ec.keyPem() + ec.certificatePem());
        gateway.serve(
                new Site()
                        .session()
                        .login()
                        .with("HeaderDelegationFilter", "DelegateToBackend=Authorization:Bearer ;AUTH:token.Api")
                        .app(backend),
                """
                <auth>
                  <TokenAssembler name='Shop'><Selector resource='/shop'/><TokenSpec version='JWT' ttl='300' audience='shop'/></TokenAssembler>
                  <TokenAssembler name='Api'><TokenSpec version='JWT' audience='api'/><Signer key='Ec'/></TokenAssembler>
                  <KeyStore><KeyObject name='Ec' certificate='jwt.pem' privateKey='jwt.pem'/></KeyStore>
                </auth>""");
        Message request = received(client.loggedInAs(user).get("/shop/"));
        BiFunction<String, String, String> jose = (token, audience) -> Programs.run(
                        new ProcessBuilder(
                                        Programs.require("node").toString(),
                                        "--input-type=module",
                                        "-e",
                                        """
                                import { createRemoteJWKSet, jwtVerify } from 'jose';
                                const [url, token, audience] = process.argv.slice(1);
                                const { payload, protectedHeader } = await jwtVerify(token, createRemoteJWKSet(new URL(url)), { audience, issuer: 'gatehouse' });
                                console.log(protectedHeader.alg, payload.sub, JSON.stringify(payload.roles));""",
                                        "http://127.0.0.1:" + gateway.httpPort + "/_gatehouse/jwks.json",
                                        token,
                                        audience)
                                .directory(joseHome.toFile()),
                        "")
                .output();
        assertThat(jose.apply(request.token(), "shop")).isEqualTo("RS256 " + user + " [\"users\"]\n");
        assertThat(jose.apply(request.header("Authorization").substring("Bearer ".length()), "api"))
                .startsWith("ES256 " + user);
        assertThat(jose.apply(request.token(), "api")).contains("JWTClaimValidationFailed");
    }

    @Test
    void aCarriedOverAuthenticationConnectorUsesTheBuiltInService() {
        gateway.serve(new Site()
                .session()
                .servlet(
                        "Users",
                        "ch::nevis::isiweb4::servlet::connector::soap::esauth4::Esauth4ConnectorServlet",
                        "",
                        "Transport.InetAddress=auth.invalid:8991")
                .servlet("Pages", "LoginRendererServlet", "")
                .loginFilter("Login", "/*")
                .app(backend));
        assertThat(received(client.loggedInAs(user).get("/")).tokenField("userid"))
                .isEqualTo(user);
    }
}

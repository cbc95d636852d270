package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Programs;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;

/** A real Keycloak with the realm of keycloak-realm.json. It is started at once, and takes a while. */
final class Keycloak implements AutoCloseable {
    private static final String JSON = "Content-Type: application/json";

    private final int port = Programs.freePort();
    private final Client client = new Client(port, null);
    private final Process process;

    /** {@code places} has the values for the realm's placeholders. */
    Keycloak(Path folder, Map<String, String> places) throws IOException {
        Programs.run(
                "cp",
                "-r",
                Programs.requireFolder("KEYCLOAK_HOME", "the folder of an unpacked Keycloak")
                        .toString(),
                folder.toString());
        String realm = Files.readString(Path.of("src/test/resources/identity/keycloak-realm.json"));
        for (Map.Entry<String, String> place : places.entrySet()) {
            realm = realm.replace("@" + place.getKey() + "@", place.getValue());
        }
        Files.writeString(Files.createDirectories(folder.resolve("data/import")).resolve("company.json"), realm);
        ProcessBuilder builder = new ProcessBuilder(
                        "bash",
                        folder.resolve("bin/kc.sh").toString(),
                        "start-dev",
                        "--http-host=127.0.0.1",
                        "--http-port=" + port,
                        "--import-realm")
                .redirectErrorStream(true)
                .redirectOutput(new File("target/keycloak.out"));
        builder.environment()
                .putAll(Map.of(
                        "KC_BOOTSTRAP_ADMIN_USERNAME",
                        "admin",
                        "KC_BOOTSTRAP_ADMIN_PASSWORD",
                        "only-for-tests",
                        "JAVA_OPTS_APPEND",
                        "-XX:TieredStopAtLevel=1"));
        process = builder.start();
    }

    void awaitReady() {
        await().atMost(Duration.ofMinutes(4))
                .ignoreExceptions()
                .until(() -> !process.isAlive() || client.get("/realms/company").status() == 200);
        assertThat(process.isAlive())
                .as("Keycloak runs; see target/keycloak.out")
                .isTrue();
    }

    String issuer() {
        return "http://localhost:" + port + "/realms/company";
    }

    String accessToken(String user) {
        return token(
                "company", "client_id=gate&client_secret=only-for-tests&username=" + user + "&password=correct+horse");
    }

    private String token(String realm, String form) {
        return client.post("/realms/" + realm + "/protocol/openid-connect/token", "grant_type=password&" + form)
                .find("\"access_token\":\"([^\"]+)");
    }

    void administer(String method, String path, String json) {
        call(method, path, json);
    }

    void addSamlClient(String metadata) {
        call(
                "POST",
                "clients",
                call("POST", "client-description-converter", metadata).body().replace("\"protocolMappers\":[]", """
        "frontchannelLogout":true,"protocolMappers":[{"name":"groups","protocol":"saml","protocolMapper":"saml-group-membership-mapper",
        "config":{"attribute.name":"groups"}}]"""));
    }

    private Message call(String method, String path, String body) {
        Message answer = client.send(
                method,
                "/admin/realms/company/" + path,
                body,
                JSON,
                "Authorization: Bearer "
                        + token("master", "client_id=admin-cli&username=admin&password=only-for-tests"));
        assertThat(answer.status()).as("%s", answer).isBetween(200, 204);
        return answer;
    }

    @Override
    public void close() {
        Stream.concat(process.descendants(), Stream.of(process.toHandle()))
                .toList()
                .forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }
}

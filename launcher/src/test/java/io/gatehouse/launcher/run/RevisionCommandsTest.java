package io.gatehouse.launcher.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.ejb.configuration.RevisionSource;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.launcher.InProcess;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPostgres;
import io.gatehouse.web.dispatch.ComponentCatalog;
import io.gatehouse.web.feature.login.ClientCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code apply} and {@code export}, and what a start does to the revisions. */
@Tag("long")
class RevisionCommandsTest {
    private static final String WEB_XML = "app/WEB-INF/web.xml";

    @TempDir
    Path folder;

    private String databaseUrl;

    private Programs.Result gatehouse(String line) {
        return InProcess.run(Map.of("GATEHOUSE_HOME", folder.toString(), "GATEHOUSE_DB", databaseUrl), folder, line);
    }

    private void edit(String file, String from, String to) throws IOException {
        Files.writeString(
                folder.resolve(file), Files.readString(folder.resolve(file)).replace(from, to));
    }

    @Test
    void nothingIsOverwrittenUnnoticed() throws Exception {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("postgres"));
                GatewayDatabase database = GatewayDatabase.open(
                        ConnectStrings.postgres(postgres.url("postgres")), new MasterKey(Optional.empty(), folder))) {
            databaseUrl = postgres.url("postgres");
            Revisions revisions = Revisions.of(database);
            assertThat(gatehouse("export --config @one").output()).contains("no revision yet");
            StarterConfig.demo().storeIn(revisions);
            StarterConfig.protecting("localhost:3000", Map.of()).storeIn(revisions);

            assertThat(List.of(gatehouse("export --config @one"), gatehouse("export --config @two")))
                    .allMatch(result -> result.output().startsWith("Wrote revision 2"));
            assertThat(gatehouse("export --config @one").output()).contains("not an empty folder");
            edit("one/" + WEB_XML, ":3000", ":3001");
            edit("two/" + WEB_XML, ":3000", ":3002");
            assertThat(gatehouse("apply --config @one --dry-run").output())
                    .contains("localhost:3001", "Nothing was changed");
            assertThat(gatehouse("apply --config @one --comment moved").output())
                    .contains("Revision 3 is active");
            assertThat(gatehouse("apply --config @one").output()).contains("the same already");
            assertThat(gatehouse("apply --config @two"))
                    .matches(result -> result.exitCode() == 1 && result.output().contains("has activated revision 3"));
            assertThat(gatehouse("apply --config @two --force").output()).contains("Revision 4 is active");

            StarterConfig.protecting("http://localhost:3000/", Map.of()).storeIn(revisions);
            assertThatThrownBy(() ->
                            StarterConfig.protecting("localhost:4000", Map.of()).storeIn(revisions))
                    .hasMessageContaining("would replace revision 4");
            assertThat(revisions.files(revisions.activeNumber()).text(WEB_XML)).contains(":3002");

            edit("two/navajo.xml", "docBase=\"app\"", "docBase=\"../one/app\"");
            assertThat(gatehouse("apply --config @two").output()).contains("only what lies in the folder");
            gatehouse("export --config @old --revision 1");
            assertThat(gatehouse("apply --config @old").output())
                    .contains("DemoApplicationServlet", "Revision 5 is active");
            assertThat(postgres.sql(
                            "SELECT subject || detail FROM audit_event WHERE actor LIKE '%(shell)' ORDER BY id"))
                    .containsExactly("Revision 3moved", "Revision 4", "Revision 5");

            AuditStore audit = revisions.audit();
            audit.addAll(Stream.of("a", "b", "c")
                    .map(path -> AuditEvent.now(AuditEvent.Kind.REFUSAL, Revisions.STARTER, "404", path, ""))
                    .toList());
            audit.prune(Instant.EPOCH, 2);
            assertThat(postgres.sql("SELECT subject FROM audit_event"))
                    .as("a flood pushes out only its own kind")
                    .contains("Revision 1", "b", "c")
                    .doesNotContain("a");
            assertANodeFollowsAFileOutsideItsRevision(revisions);
        }
    }

    private void assertANodeFollowsAFileOutsideItsRevision(Revisions revisions) throws Exception {
        Path file = Files.writeString(
                folder.resolve("users.pem"), TestIdentity.authority("old", "EC").certificatePem());
        ConfigFiles files = revisions.files(revisions.activeNumber());
        List<GatewayConfig> served = new ArrayList<>();
        RevisionSource node = new RevisionSource(
                revisions,
                folder.resolve("scratch"),
                new ConfigLoader(new ComponentCatalog(), new Variables(Map.of(), false)),
                served::add);
        String login = "IdentityCreationFilter</filter-class>";
        String parameter = "<init-param><param-name>%s</param-name><param-value>%s</param-value></init-param>";
        node.publish(
                revisions.activeNumber(),
                Revisions.STARTER,
                "",
                files.with(
                        WEB_XML,
                        files.text(WEB_XML)
                                .replace(
                                        login,
                                        login
                                                + parameter.formatted("ClientCert", "optional")
                                                + parameter.formatted("ClientCert.CAFile", file))));

        TestIdentity next = TestIdentity.authority("the next one", "EC");
        Files.writeString(file, next.certificatePem());
        await().until(node::hasChanged);
        node.load();
        assertThat(ClientCertificates.authorities(served.get(1))).containsExactly(next.certificate());
        assertThat(List.of(node.hasChanged(), node.hasChanged())).containsOnly(false);
    }
}

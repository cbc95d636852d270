package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drafts and revisions, from the console and from the shell. */
@Order(ConsoleTest.LAST)
class RevisionsIT extends ConsoleTest {

    private Site app(String first, String last) {
        return new Site()
                .with("HeaderDelegationFilter", "DelegateToBackend=X-First:" + first)
                .app(backend)
                .filter("Last", "HeaderDelegationFilter", "/*", "DelegateToBackend=X-Last:" + last);
    }

    private String served() {
        Message request = received(client.get("/"));
        return request.header("X-First") + request.header("X-Last");
    }

    @Test
    void twoAdminsCannotOverwriteEachOtherUnnoticed() {
        console.draft(app("a", "a"));
        console.activate();
        ConsoleClient other = consoleOf(gateway.newUser("admin"));
        Message oldPage = other.open("files.xhtml");
        console.draft(app("b", "a"));
        console.activate();

        other.press(oldPage, "file:save", "text=" + app("a", "c"));
        assertThat(other.open("changes.xhtml").body())
                .contains(admin, "Your changes fit together")
                .doesNotContain("draft:activate");
        Message reviewed = other.press("changes.xhtml", "draft:rebase");
        other.draft(app("b", "d"));
        assertThat(other.press(reviewed, "draft:activate").body()).contains("changed since you looked");

        reviewed = other.open("changes.xhtml");
        console.draft(app("b", "e"));
        console.activate();
        assertThat(other.press(reviewed, "draft:activate").body())
                .contains("Nothing was activated", admin + " has activated revision");
        assertThat(served()).isEqualTo("be");
        assertThat(other.open("changes.xhtml").body()).contains("both changed the same place in web.xml");
        other.press("changes.xhtml", "draft:rebase");
        other.activate();
        assertThat(served()).isEqualTo("bd");
    }

    @Test
    void whatDoesNotLoadOrStartIsNotActivatedAndNoSecretIsShown() {
        serve(app("a", "a"));
        int revision = activeRevision();
        assertThat(console.draft("<web-app>").body()).contains("Malformed XML on line 1");
        assertThat(console.draft(new Site().servlet("A", "HttpConnector", "/*")).body())
                .contains("web.xml:2", "Did you mean");
        assertThat(console.open("changes.xhtml").body()).contains("Has errors").doesNotContain("draft:activate");

        String store = gateway.database.url("postgres") + "?application_name=hunter2";
        console.draft(new Site()
                .servlet(
                        "Store",
                        "PostgreSQLSessionStoreServlet",
                        "",
                        "ConnectString=" + store,
                        "SessionsTableName=absent"));
        assertThat(Stream.of("files.xhtml", "changes.xhtml", "component.xhtml?kind=servlet&name=Store"))
                .allSatisfy(page -> assertThat(console.open(page).body())
                        .contains("[hidden:")
                        .doesNotContain("hunter2"));
        assertThat(gateway.database
                        .sql("SELECT encode(sealed_files, 'escape') FROM config_draft")
                        .get(0))
                .doesNotContain("web.xml");
        assertThat(console.activate().body()).contains("Nothing was activated", "cannot start");
        assertThat(activeRevision()).isEqualTo(revision);
        assertThat(served()).isEqualTo("aa");
    }

    @Test
    void aNodeFollowsWhatTheShellApplies(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("web.xml"), app("x", "y").toString());
        assertThat(gateway.command("", "apply", "--config", folder.toString()).output())
                .contains("is active");
        soon(() -> assertThat(client.get("/").status() == 200 ? served() : "").isEqualTo("xy"));
        assertThat(gateway.adminClient().get("/_gatehouse/metrics").body())
                .contains("gatehouse_config_revision " + activeRevision() + "\n");
    }
}

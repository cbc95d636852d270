package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class LearningIT extends LinksTest {
    private String learn(String... options) {
        Programs.Result result =
                gateway.command("", Site.join(options, "learn", "--config", gateway.config.toString()));
        assertThat(result.exitCode()).as(result.output()).isZero();
        return result.output();
    }

    private void reportOnly(String name) {
        gateway.serve(encrypting(new Site().raw("<!-- kept -->"), name, "/app/*", "Encryption_ReportOnly=true")
                .app(backend));
    }

    @Test
    void reportOnlyLetsAScriptBuildOnAnyLink() {
        reportOnly("Readable");

        assertThat(arrival(link("/app/api/") + "items?x=1")).isEqualTo("/app/api/items?x=1");
        assertThat(arrival(link("view?id=7").replace("view", "edit"))).isEqualTo("/app/dir/edit?id=7");
        assertThat(arrival(link("view?id=7") + "&x=1")).isEqualTo("/app/dir/view?id=7&x=1");
        assertThat(arrival(link("view") + "&x=1")).isEqualTo("/app/dir/view?x=1");
        assertThat(received(client.post("/app/ajax", link("view?id=7").split("\\?")[1] + "&call=x"))
                        .body())
                .isEqualTo("id=7&call=x");
    }

    @Test
    void theLearntRulesLetTheSameRequestsPassAndNoOthers() throws IOException {
        reportOnly("Learning");
        Runnable journey = () -> {
            assertThat(arrival(link("show?id=7"))).isEqualTo("/app/dir/show?id=7");
            assertThat(arrival(link("list?id=7") + "&page=2")).isEqualTo("/app/dir/list?id=7&page=2");
            assertThat(arrival(link("view?doc=7").replace("view", "print"))).isEqualTo("/app/dir/print?doc=7");
            List.of("/app/api/find?q=a", "/app/api/items/1", "/app/api/items/2", "/app/${env:PATH}")
                    .forEach(this::arrival);
        };
        backend.answering(call -> call.reply(404, "no"));
        client.get("/app/scanned?evil=1");
        journey.run();
        await().until(() -> !gateway.database
                .sql("SELECT path FROM refused_url WHERE path LIKE '%PATH}'")
                .isEmpty());

        Path file = gateway.config.resolve("web.xml");
        String before = Files.readString(file);
        assertThat(learn())
                .containsPattern("\\+ page +frees this parameter.*needed once")
                .contains("Nothing was changed")
                .doesNotContain("scanned", "evil", "show");
        assertThat(file).hasContent(before);

        assertThat(learn("--apply", "--forget")).contains("Added 8 rules");
        assertThat(gateway.database.sql("SELECT path FROM refused_url")).isEmpty();
        gateway.write("web.xml", Files.readString(file).replace("[true]", "[false]"));
        assertThat(file).content().contains("<!-- kept -->");
        await().until(() -> client.get("/app/scanned").status() == 403);

        journey.run();
        arrival("/app/api/items/3");
        assertRefused(
                "/app/dir/show",
                "/app/api/other",
                "/app/api/items/x",
                "/app/api/find?id=1",
                link("list?id=7") + "&id=8");
    }
}

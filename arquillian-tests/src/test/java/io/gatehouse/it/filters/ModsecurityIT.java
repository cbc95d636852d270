package io.gatehouse.it.filters;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ModsecurityIT extends GatewayTest {
    private static final String BROWSER = "User-Agent: Mozilla/5.0";
    private static final String SCRIPT = "q=%3Cscript%3Ealert(1)%3C/script%3E";

    @BeforeEach
    void requireTheRules() {
        Programs.requireRuleSet();
    }

    private void serveCoreRules(String... parameters) {
        String file = "ConfigFile=" + Path.of("../examples/rules/rules.conf").toAbsolutePath();
        gateway.serve(new Site()
                .with("ModsecurityFilter", Site.join(parameters, file))
                .app(backend));
    }

    private void serveOwn(String rules, String... parameters) {
        String name = "rules-" + UUID.randomUUID() + ".conf";
        gateway.write(name, rules);
        gateway.serve(new Site()
                .with("ModsecurityFilter", Site.join(parameters, "ConfigFile=" + name))
                .with("DelegationFilter", "Delegate=ENV:score:X-Score")
                .app(backend));
    }

    @Test
    void theCoreRuleSetJudgesRequestsAndResponses() throws IOException {
        serveCoreRules("ExcludedRules=941100 /editor/*\n941110 /editor/*\n941160 /editor/*");
        received(client.get("/?q=roses", BROWSER));
        received(client.get("/editor/a?" + SCRIPT, BROWSER));

        Message blocked = client.get("/a?" + SCRIPT, BROWSER);
        assertThat(blocked.status() + blocked.body())
                .startsWith("403")
                .contains("Request id")
                .doesNotContain("941100");
        assertThat(log())
                .contains("rule 941100 'XSS Attack Detected via libinjection'", "Script Tag Vector' on ARGS:q")
                .doesNotContain("alert(1)");
        assertThat(client.post("/", SCRIPT, BROWSER).status()).isEqualTo(403);
        assertThat(client.send("POST", "/", "{\"a\":\"1' or 1=1 --\"}", BROWSER, "Content-Type: application/json")
                        .status())
                .isEqualTo(403);
        assertThat(backend.requests()).hasSize(2);

        String leak =
                "<p>You have an error in your SQL syntax; check the manual that corresponds to your MySQL server version";
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(leak.getBytes(ISO_8859_1));
        }
        backend.saying(packed.toString(ISO_8859_1), "Content-Type: text/html", "Content-Encoding: gzip");
        Message withheld = client.get("/", BROWSER);
        assertThat(withheld.status() + withheld.body()).startsWith("403").contains("Request id");
    }

    @Test
    void streamsFlowOnceTheirRequestHasBeenChecked() throws IOException {
        serveCoreRules();
        backend.answering(call -> {
            if (call.request().header("Upgrade") == null) {
                call.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
                call.chunk("data: 1\n\n");
            } else {
                call.acceptWebSocket();
            }
        });
        try (Client.Open events = client.open("GET", "/", "", BROWSER);
                Client.Open socket = client.open("GET", "/", "", Client.webSocketUpgrade(BROWSER))) {
            assertThat(Message.readChunk(events.in())).isEqualTo("data: 1\n\n");
            assertThat(socket.head().status()).isEqualTo(101);
        }
        assertThat(client.get("/?" + SCRIPT, Client.webSocketUpgrade(BROWSER)).status())
                .isEqualTo(403);
    }

    @Test
    void bodiesAreBoundedAndArriveWhole() {
        String rules =
                "SecRequestBodyLimit 500000\nSecResponseBodyLimit 1000\nSecRule REQUEST_BODY|RESPONSE_BODY \"@contains forbidden\" \"id:1,phase:%d,deny,status:418,log\"\n";
        String large = "x".repeat(400_000);
        serveOwn(rules.formatted(2), "MemoryCacheSize=10");
        assertThat(received(client.send("POST", "/", large, "Content-Type: text/plain"))
                        .body())
                .isEqualTo(large);
        assertThat(client.send("POST", "/", large + "forbidden", "Content-Type: text/plain")
                        .status())
                .isEqualTo(418);
        assertThat(client.send("POST", "/", "", "Content-Length: 500001").status())
                .isEqualTo(413);

        serveOwn(rules.formatted(4) + "SecRequestBodyLimitAction ProcessPartial");
        assertThat(received(client.send("POST", "/", large + large, "Content-Type: text/plain"))
                        .body())
                .hasSize(800_000);
        backend.saying(large, "Content-Type: text/plain");
        assertThat(client.get("/").body()).isEqualTo(large);
        backend.saying("forbidden" + large, "Content-Type: text/plain");
        assertThat(client.get("/").status()).isEqualTo(418);
    }

    @Test
    void rulesReloadOnlyDetectAndPassValuesOn() {
        gateway.write("words.data", "first\n");
        String rules =
                "\uFEFFSecRule ARGS \"@pmFromFile words.data\" \\\r\n \"id:7,phase:1,deny,log,setvar:tx.points=5\"\r\n";
        serveOwn(rules);
        assertThat(client.get("/?a=first").status()).isEqualTo(403);
        gateway.write("words.data", "second\n");
        await().until(() -> client.get("/?a=second").status() == 403);

        serveOwn(rules, "DetectionOnly=true", "DelegateFromTx=score:points", "AlertLevel=ERROR");
        assertThat(received(client.get("/page?a=second")).header("X-Score")).isEqualTo("5");
        await().untilAsserted(() -> assertThat(log()).containsPattern("(SEVERE|ERROR).*lets pass /page: rule 7"));
        assertThat(Parallel.run(16, i -> client.get("/?a=second").status())).containsOnly(200);
    }
}

package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Core Rule Set here and in Apache httpd with mod_security2: their verdicts, their rates, and our memory. */
class RulesBenchmark {
    private static final String BROWSER = "User-Agent: Mozilla/5.0";
    private static final List<String> HARMLESS = List.of(
            "roses",
            "Grüße aus Köln",
            "O'Neill",
            "a@example.test",
            "12.50",
            "2027-01-15",
            "tea & cake",
            "select a size",
            "50% off",
            "https://example.test/a?b=c",
            "Drop me a line",
            "C:\\Users",
            "x < y",
            "+41 44 000 00 00",
            "東京",
            "one; two");
    private static final List<String> HOSTILE = List.of(
            "<script>alert(1)</script>",
            "<img src=x onerror=alert(1)>",
            "javascript:alert(1)",
            "1' or '1'='1",
            "1 union select a from b",
            "1; drop table users --",
            "sleep(5)#",
            "../../etc/passwd",
            "/proc/self/environ",
            "; cat /etc/shadow",
            "$(id)",
            "| nc -l 9",
            "<?php system($_GET[0]); ?>",
            "eval(base64_decode('a'))",
            "${jndi:ldap://localhost/a}",
            "java.lang.ProcessBuilder",
            "a\r\nSet-Cookie: b=c",
            "{\"$ne\": 1}",
            "php://input",
            "a\0b");

    @TempDir
    Path folder;

    @Test
    void besideApache() throws Exception {
        Programs.requireRuleSet();
        Path rules = Files.copy(Path.of("../examples/rules/rules.conf"), folder.resolve("rules.conf"));
        try (Backend backend = new Backend(0);
                Daemon apache = Apache.proxy(
                        folder,
                        backend.address(),
                        List.of("unique_id", "security2"),
                        "SecRequestBodyAccess On\nSecResponseBodyAccess On\nSecStatusEngine Off\nInclude " + rules
                                + "\n");
                Subject gateway = Subject.start(
                        folder,
                        new Site()
                                .with("ModsecurityFilter", "ConfigFile=" + rules)
                                .app(backend))) {
            compare(new Client(apache.port(), null), gateway.plainClient());

            String[] load = {"-H", BROWSER, "-H", "Accept: */*", "-H", "Host: localhost"};
            Callable<Double> ours = () -> rate(backend, Site.join(new String[] {gateway.url("/find?q=roses")}, load));
            ours.call();
            List<Double> own = new ArrayList<>();
            List<Double> peers = new ArrayList<>();
            long before = residentKilobytes(gateway);
            for (int round = 0; round < 3; round++) {
                own.add(ours.call());
                peers.add(rate(
                        backend,
                        Site.join(new String[] {"http://127.0.0.1:" + apache.port() + "/find?q=roses"}, load)));
            }
            Figures.add("Core Rule Set, Gatehouse", Figures.median(own), "a second");
            Figures.add("Core Rule Set, Apache httpd", Figures.median(peers), "a second");
            Figures.add("Resident memory after that load / before", residentKilobytes(gateway) / (double) before, "x");

            for (int half = 0; half < 2; half++) {
                before = residentKilobytes(gateway);
                for (int reload = 10 * half; reload < 10 * half + 10; reload++) {
                    String path = "/reload" + reload;
                    Files.writeString(
                            rules,
                            "SecRule REQUEST_URI \"@streq %s\" \"id:%d,phase:1,deny,status:418\"\n"
                                    .formatted(path, 2000 + reload),
                            StandardOpenOption.APPEND);
                    await().atMost(Duration.ofSeconds(30))
                            .until(() ->
                                    gateway.plainClient().get(path, BROWSER).status() == 418);
                }
                Figures.add(
                        "Resident memory's growth in ten reloads of changed rules",
                        (residentKilobytes(gateway) - before) / 1024.0,
                        "MB");
            }
        }
    }

    private static double rate(Backend backend, String[] arguments) {
        double rate = Load.wrk(16, Scale.of(8), arguments).perSecond();
        backend.requests().clear();
        return rate;
    }

    private static long residentKilobytes(Subject gateway) throws IOException {
        return Long.parseLong(
                Files.readString(Path.of("/proc/" + gateway.process().pid() + "/status"))
                        .replaceFirst("(?s).*VmRSS:\\s*(\\d+).*", "$1"));
    }

    /** Each text goes into each place of a request. */
    private static void compare(Client apache, Client gateway) throws IOException {
        int requests = 0;
        int blocked = 0;
        List<String> differing = new ArrayList<>();
        for (String text : Stream.concat(HARMLESS.stream(), HOSTILE.stream()).toList()) {
            for (Map.Entry<String, Function<Client, Message>> place :
                    places(text).entrySet()) {
                int theirs = place.getValue().apply(apache).status();
                int ours = place.getValue().apply(gateway).status();
                requests++;
                blocked += theirs == 200 ? 0 : 1;
                if ((theirs == 200) != (ours == 200)) {
                    differing.add("Differs: " + URLEncoder.encode(text, UTF_8) + " as " + place.getKey() + "; Apache "
                            + theirs + ", Gatehouse");
                    Figures.count(differing.get(differing.size() - 1), ours);
                }
            }
        }
        Figures.count("Requests compared", requests);
        Figures.count("Of those, blocked by Apache httpd", blocked);
        Figures.count("Of those, judged otherwise by Gatehouse", differing.size());
        assertThat(differing).hasSizeLessThan(requests / 50);
    }

    private static Map<String, Function<Client, Message>> places(String text) {
        String coded = URLEncoder.encode(text, UTF_8);
        String bytes = Message.utf8(text);
        String json = bytes.chars()
                .mapToObj(c -> c < ' ' || c == '"' || c == '\\' ? "\\u%04x".formatted(c) : Character.toString(c))
                .collect(Collectors.joining());
        String part = "--b\r\nContent-Disposition: form-data; name=\"q\"\r\n\r\n" + bytes + "\r\n--b--\r\n";
        return Map.of(
                "query", client -> client.get("/find?q=" + coded, BROWSER),
                "name", client -> client.get("/find?" + coded + "=1", BROWSER),
                "cookie", client -> client.get("/", BROWSER, "Cookie: q=" + coded),
                "referer", client -> client.get("/", BROWSER, "Referer: https://example.test/?q=" + coded),
                "agent", client -> client.get("/", BROWSER + " " + bytes.replaceAll("\\p{Cntrl}", "")),
                "form", client -> client.post("/save", "q=" + coded, BROWSER),
                "multipart",
                        client -> client.send(
                                "POST", "/save", part, BROWSER, "Content-Type: multipart/form-data; boundary=b"),
                "JSON",
                        client -> client.send(
                                "POST", "/save", "{\"q\":\"" + json + "\"}", BROWSER, "Content-Type: application/json"),
                "XML",
                        client -> client.send(
                                "POST",
                                "/save",
                                "<q><![CDATA[" + bytes + "]]></q>",
                                BROWSER,
                                "Content-Type: text/xml"));
    }
}

package io.gatehouse.web.feature.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestTarget;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
    private static final Facts FACTS = (source, name) -> name.equals("Missing") ? null : "a&b?\"<";

    private static Substitution rule(String line) {
        return Substitution.parse(Substitution.fields(line));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ^/old/:/new/:PT                   | /old/a;v=1?q   | /new/a;v=1?q
            ^/item/(.*):/show?id=$1:PT        | /item/1&x=2?q  | /show?id=1%26x%3D2&q
            ^/a$:/b?:PT                       | /a?q           | /b
            ^/go/(x)?(.*):/$1/$2:R            | /go/evil.test  | /evil.test
            ^/(?=a)(?:a):/é/HEADER:X;:PT      | /a             | /%C3%A9/a%26b%3F%22%3C
            ^/a:/HEADER:Missing;b\\$1:PT      | /a             | /b$1
            PCRE(ci)/^/A$/:https\\://h/:R     | /a             | https://h/
            ^/b:/c:PT                         | /a/b           | none
            ^/old:https\\://h.test:R          | /old@evil.test | https://h.test/@evil.test
            ^/old(.*):https\\://h.test$1:R    | /old.evil.test | https://h.test/.evil.test
            ^/old(.*):https\\://h.test$1:R    | /old/a         | https://h.test/a
            ^/(\\w+):https\\://www.$1.test:R   | /shop/a        | https://www.shop.test/a
            """)
    void uris(String line, String uri, String expected) {
        String[] parts = uri.split("\\?", 2);
        RequestTarget target = RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null);
        assertThat(UriRule.TYPE.parse(line).apply(target, FACTS).orElse("none")).isEqualTo(expected);
    }

    @Test
    void badRulesAreRefusedWithTheirCause() {
        Map.<String, Runnable>of(
                        "is not of the form", () -> UriRule.TYPE.parse("^/a:/b:X"),
                        "has no group $2", () -> UriRule.TYPE.parse("^/(a):/$2:PT"),
                        "only a redirect", () -> UriRule.TYPE.parse("^/a:https://h/:PT"),
                        "has a colon", () -> rule("http://a:http://b:PT"),
                        "is not a regular expression", () -> rule("GLOB/*/:b"),
                        "belongs to the connection", () -> HeaderRule.TYPE.parse("Content-Length:1:2"))
                .forEach((cause, parsing) -> assertThatThrownBy(parsing::run).hasMessageContaining(cause));
    }

    @Test
    void textKeepsItsCharsetAndValuesAreEscapedForTheType() {
        List<Substitution> rules = List.of(rule("é:ü;HEADER:X;"));
        assertThat(new BodyEditor(rules, FACTS, "text/plain").edit("àé".getBytes(ISO_8859_1)))
                .isEqualTo("àü;a&b?\"<".getBytes(ISO_8859_1));
        assertThat(new BodyEditor(rules, FACTS, "application/json;charset=nonsense").edit("àé".getBytes(UTF_8)))
                .isEqualTo("àü;a\\u0026b\\u003f\\u0022\\u003c".getBytes(UTF_8));
    }

    @Test
    void anyBytesInAnyPiecesChangeOnlyWhereARuleMatches() throws IOException {
        Random random = new Random(7);
        List<String> parts = List.of("needle", "need", "\n", "\r\n", "\r", "\u00c3\u00a9", "\u00ff", "\0", " ");
        for (int round = 0; round < 300; round++) {
            String body = random.ints(30, 0, parts.size()).mapToObj(parts::get).collect(Collectors.joining());
            byte[] bytes = body.getBytes(ISO_8859_1);
            ByteArrayOutputStream result = new ByteArrayOutputStream();
            try (OutputStream stage = new EditingStage(
                    new BodyEditor(List.of(rule("needle:pin")), FACTS, "text/html")::edit, true, result)) {
                int step = 1 + random.nextInt(9);
                for (int at = 0; at < bytes.length; at += step) {
                    stage.write(bytes, at, Math.min(step, bytes.length - at));
                }
            }
            assertThat(result.toString(ISO_8859_1)).isEqualTo(body.replace("needle", "pin"));
        }
    }

    @Test
    void anEndlessLineIsRefused() {
        OutputStream stage = new EditingStage(line -> line, true, OutputStream.nullOutputStream());
        assertThatThrownBy(() -> stage.write(new byte[EditingStage.MAX_PIECE + 1]))
                .hasMessageContaining("more than 4 MB");
    }

    @ParameterizedTest
    @ValueSource(strings = {"x", "x\n"})
    void manyMatchesOfALongValueAreRefused(String part) {
        String value = "v".repeat(8000);
        BodyEditor editor = new BodyEditor(List.of(rule("x:HEADER:X;")), (source, name) -> value, "text/plain");
        OutputStream stage = new EditingStage(editor::edit, true, OutputStream.nullOutputStream());
        assertThatThrownBy(() -> stage.write((part.repeat(3000) + "\n").getBytes(UTF_8)))
                .hasMessageContaining("more than 16384 KB");
    }

    @ParameterizedTest
    @CsvSource({"Link:a:AUTH:user;, 'private, no-cache'", "Link:b:AUTH:user;, public", "Link:a:ENV:SERVER_NAME;, public"
    })
    void aClientsValueInAHeaderMakesTheResponsePrivate(String line, String control) {
        Headers response = new Headers();
        response.add("Link", "a");
        response.add("Cache-Control", "public");
        HeaderRule.TYPE.parse(line).applyToResponse(response, FACTS);
        assertThat(response.first("Cache-Control")).isEqualTo(control);
    }
}

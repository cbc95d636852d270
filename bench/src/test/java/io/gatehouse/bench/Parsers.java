package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.ConditionalParser;
import io.gatehouse.config.condition.Template;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.config.pattern.PatternBudgetException;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.edge.server.Http1Parsing;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.CssScanner;
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlScanner;
import io.gatehouse.markup.Links;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.Tag;
import io.gatehouse.markup.UrlAttributes;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.tokens.InvalidTokenException;
import io.gatehouse.tokens.JwtSigner;
import io.gatehouse.tokens.SecTokenSigner;
import io.gatehouse.tokens.SecTokenVerifier;
import io.gatehouse.tokens.TokenContent;
import io.gatehouse.tokens.TokenContent.Layout;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What must hold for any input to the parsers of our own. Each may refuse, but only with its own kind of exception. */
public final class Parsers {
    private static final int LONGEST = 300;

    private interface Target {
        void check(FuzzedDataProvider data) throws Exception;
    }

    private static Target target;

    private Parsers() {}

    public static void fuzzerInitialize(String[] arguments) {
        target = switch (arguments[0]) {
            case "paths" -> Parsers::paths;
            case "conditions" -> Parsers::conditions;
            case "patterns" -> Parsers::patterns;
            case "rules" -> rules();
            case "tokens" -> tokens();
            case "saml" -> SamlAnswers.start()::check;
            case "http1" -> Http1Parsing::check;
            default -> Parsers::html;
        };
    }

    public static void fuzzerTestOneInput(FuzzedDataProvider data) throws Exception {
        try {
            target.check(data);
        } catch (Refusal | InvalidValueException | PatternBudgetException refused) {
            // A refusal with a reason is a right answer.
        }
    }

    private static void paths(FuzzedDataProvider data) {
        RequestTarget parsed = RequestTarget.parse("/" + rest(data), null);
        for (String path : Stream.concat(Stream.of(parsed.path()), parsed.otherReadings().stream())
                .toList()) {
            assertThat(path + "/").startsWith("/").doesNotContain("/../", "/./", "\\", "\0");
        }
        assertThat(parsed.path()).doesNotContain("//");
        assertThat(RequestTarget.parse(parsed.rawPath(), null)).isEqualTo(parsed);
    }

    private static void conditions(FuzzedDataProvider data) {
        String fact = data.consumeString(20);
        List<String> starts = List.of(
                "", "Condition:HEADER:a:", "Condition:!ENV:REMOTE_ADDR:CIDR/", "Pragma: block-begin\n", "Pragma: ");
        ConditionalParser.parse(
                        data.pickValue(starts) + data.consumeRemainingAsString(),
                        Conditional.Pragma.BREAK,
                        Template::parse)
                .all((source, name) -> fact);
    }

    private static void patterns(FuzzedDataProvider data) {
        String type = data.pickValue(List.of("", "GLOB/", "CIDR/", "PCRE(", "Lua"));
        String pattern = data.consumeString(LONGEST);
        String text = data.consumeRemainingAsString();
        boolean unused = type.equals("Lua")
                ? LuaPattern.compile(pattern).isFoundIn(text)
                : TextPattern.parse(type + pattern).test(text);
    }

    /** Every type of parameter but those that open what they name. */
    private static Target rules() {
        List<ValueType<?>> types = new ComponentCatalog()
                .declarations().stream()
                        .flatMap(declaration -> declaration.parameters().stream())
                        .<ValueType<?>>map(Parameter::type)
                        .filter(type -> !type.name().matches("(?is).*(file|folder|key|certificate|class).*"))
                        .distinct()
                        .toList();
        return data -> data.pickValue(types).parse(data.consumeRemainingAsString());
    }

    /** A valid token with a piece replaced is refused, or says what it said before. */
    private static Target tokens() {
        TestIdentity signer = TestIdentity.authority("signer", "RSA");
        Map<String, String> fields = Map.of("userid", "zoë", "roles", "a,b", "note", "<&>");
        List<String> valid = Stream.of(Layout.values())
                .map(layout -> (layout == Layout.JWT
                                ? new JwtSigner(signer.key(), signer.certificate(), Optional.empty())
                                : new SecTokenSigner(signer.key(), signer.certificate(), Optional.empty()))
                        .sign(new TokenContent(
                                layout, Instant.now().atZone(ZoneOffset.UTC), Duration.ofDays(1), fields)))
                .toList();
        SecTokenVerifier verifier = SecTokenVerifier.trusting(signer.chain());
        return data -> {
            String token = data.pickValue(valid);
            int from = data.consumeInt(0, token.length());
            int to = Math.min(token.length(), from + data.consumeInt(0, 40));
            try {
                assertThat(verifier.verify(token.substring(0, from) + rest(data) + token.substring(to))
                                .fields())
                        .isEqualTo(fields);
            } catch (InvalidTokenException refused) {
                assertThat(refused.reason()).isNotNull();
            }
        };
    }

    private static void html(FuzzedDataProvider data) throws IOException {
        int piece = data.consumeInt(1, 9);
        String start = data.pickValue(List.of(
                "",
                "<a href=",
                "<img srcset=",
                "<p style='url(",
                "<style>@import ",
                "<script>",
                "<svg>",
                "<meta http-equiv=refresh content="));
        byte[] page = (start + rest(data)).getBytes(ISO_8859_1);
        WebUrl base = WebUrl.of(
                new Origin(true, "example.org", "127.0.0.1", "127.0.0.1", false), RequestTarget.parse("/a/b", null));
        Links resolving = (url, charset) -> Optional.ofNullable(base.resolve(url, charset))
                .map(WebUrl::pathAndQuery)
                .orElse(null);
        assertThat(scan(page, piece, (url, charset) -> null)).isEqualTo(page);
        assertThat(scan(page, piece, resolving)).isEqualTo(scan(page, page.length + 1, resolving));
    }

    private static byte[] scan(byte[] page, int piece, Links links) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        PageText text = new PageText(null);
        HtmlHandler handler = new HtmlHandler() {
            @Override
            public void startTag(Tag tag) {
                UrlAttributes.rewrite(tag, links, text);
            }

            @Override
            public OutputStream style(OutputStream to) {
                return new CssScanner(links, text, to);
            }
        };
        try (HtmlScanner scanner = new HtmlScanner(handler, false, 10_000, out)) {
            for (int at = 0; at < page.length; at += piece) {
                scanner.write(page, at, Math.min(piece, page.length - at));
            }
        }
        return out.toByteArray();
    }

    private static String rest(FuzzedDataProvider data) {
        return new String(data.consumeRemainingAsBytes(), ISO_8859_1);
    }
}

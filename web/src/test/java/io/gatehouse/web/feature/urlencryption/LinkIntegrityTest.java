package io.gatehouse.web.feature.urlencryption;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.testing.Rewritten;
import io.gatehouse.tokens.links.LinkCipher.Format;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkIntegrityTest {
    private static final UrlPatterns NONE = new UrlPatterns(List.of());
    private static final byte[] OLD = new byte[32];
    private static final byte[] NEW = Secrets.sha256("new");

    private final AtomicReference<List<byte[]>> managed = new AtomicReference<>(List.of(OLD));

    private LinkPolicy policy(UrlMode mode, String query, Format format) {
        return new LinkPolicy(
                mode,
                query.isEmpty() ? QueryRule.NONE : QueryRule.parse(query),
                List.of(LuaPattern.compile("free")),
                Set.of(),
                NONE,
                NONE,
                format,
                false,
                false,
                mode == UrlMode.PLAIN ? Proof.PLAIN : Proof.ENCRYPTED,
                false,
                new UrlKeys(managed::get, List.of("key")));
    }

    private static String seal(LinkPolicy policy, String path, String query) {
        return new LinkSealer(
                        new Coverage.Spot(policy, 1, "", false), policy.cipher().get(), policy.format(), "")
                .seal(path, query);
    }

    /** Null if it is refused. */
    private static String accept(LinkPolicy policy, String link) {
        String[] parts = link.split("\\?", 2);
        try {
            OpenedUrl url = new LinkOpener(policy.cipher().get(), any -> policy, Optional.empty())
                    .open(LinkNote.takeFrom(RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null)));
            new Enforcement(policy, List.of()).checkUrl(url, false);
            return url.target().raw();
        } catch (BadLink | Refusal e) {
            return null;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ENCRYPTED, encrypted, XCHACHA20_POLY1305",
        "ENCRYPTED, encrypted, AES_CTR_HMAC",
        "ENCRYPTED, encrypted, AES_SIV",
        "SIGNED, '', XCHACHA20_POLY1305",
        "SIGNED, encrypted, XCHACHA20_POLY1305",
        "SIGNED, a=value;b=both, AES_CTR_HMAC"
    })
    void noAlteredLinkLeadsAnywhereElse(UrlMode mode, String rule, Format format) {
        LinkPolicy policy = policy(mode, rule, format);
        Random random = new Random(4);
        String alphabet = "AQgw9_-/?&=.%;";
        for (int i = 0; i < 3000; i++) {
            String path = "/app/" + Rewritten.soup(random, 2, "x", "y/", "%C3%A4", "z.do");
            String query =
                    random.nextInt(4) == 0 ? null : "a=" + Rewritten.soup(random, 3, "1", "&b=2", "&c", "%20", "=");
            String url = query == null ? path : path + "?" + query;
            String link = seal(policy, path, query);
            assertThat(accept(policy, link)).isEqualTo(url);

            int at = random.nextInt(link.length());
            String letter = String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())));
            String other = seal(policy, "/app/other", "a=9");
            String altered = link.substring(0, at)
                    + List.of(
                                    letter + link.substring(at + 1),
                                    letter + link.substring(at),
                                    link.substring(at + 1),
                                    "",
                                    other.substring(Math.min(at, other.length())))
                            .get(i % 5);
            // The gateway reads doubled slashes as one, and an empty parameter says nothing.
            if (!tidy(altered).equals(tidy(link)) && !altered.equals(other)) {
                assertThat(accept(policy, altered))
                        .as("%s from %s", altered, link)
                        .isNull();
            }
        }
    }

    private static String tidy(String link) {
        return link.replace("//", "/").replaceAll("([?&])&", "$1").replaceFirst("[?&]$", "");
    }

    @Test
    void aQueryIsBoundToItsPathAndAValueToItsParameter() {
        LinkPolicy whole = policy(UrlMode.PLAIN, "encrypted", Format.XCHACHA20_POLY1305);
        String link = seal(whole, "/app/view", "id=1&free=2&mode=3");
        assertThat(accept(whole, link.replace("free=2", "free=7"))).isEqualTo("/app/view?id=1&free=7&mode=3");
        assertThat(accept(whole, link.replace("view", "delete"))).isNull();
        assertThat(accept(whole, link + "&" + seal(whole, "/app/view", "id=2").split("\\?")[1]))
                .isNull();
        assertThat(accept(whole, link.replace("free=2", "free=2;id=5"))).isNull();

        LinkPolicy each = policy(UrlMode.PLAIN, "from = value\nto = value\nuser_id = value", Format.XCHACHA20_POLY1305);
        link = seal(each, "/app/pay", "from=1&note=x");
        assertThat(accept(each, link)).isEqualTo("/app/pay?from=1&note=x");
        for (String altered : List.of(
                link.replace("from=", "to="),
                link.replace("/pay", "/refund"),
                link + "&FROM=2",
                link + "&user[id=2",
                link + "&+fr%6Fm[]=2")) {
            assertThat(accept(each, altered)).as(altered).isNull();
        }
    }

    @Test
    void linksOutliveARotationUntilTheirKeyIsGone() {
        LinkPolicy policy = policy(UrlMode.ENCRYPTED, "encrypted", Format.AES_SIV);
        String link = seal(policy, "/app/x", null);
        managed.set(List.of(NEW, OLD));
        assertThat(accept(policy, link)).isEqualTo("/app/x");
        assertThat(seal(policy, "/app/x", null)).isNotEqualTo(link);
        managed.set(List.of(NEW));
        assertThat(accept(policy, link)).isNull();
    }
}

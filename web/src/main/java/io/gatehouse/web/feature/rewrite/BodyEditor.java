package io.gatehouse.web.feature.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.page.Html;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Applies rules to pieces of one body. What no rule changes keeps its bytes. */
final class BodyEditor {
    private final List<Substitution> rules;
    private final Facts facts;
    private final Charset declared;
    private final Substitution.Escaping escaping;

    BodyEditor(List<Substitution> rules, Facts facts, @Nullable String contentType) {
        this.rules = rules;
        this.facts = facts;
        this.declared = charsetOf(contentType);
        this.escaping = escapingFor(HeaderText.mediaType(contentType));
    }

    /** UTF-16 has been turned into UTF-8 by now. */
    private static Charset charsetOf(@Nullable String contentType) {
        try {
            return HeaderText.parameter(contentType, "charset")
                    .map(Charset::forName)
                    .filter(charset -> charset.canEncode() && !charset.name().startsWith("UTF-16"))
                    .orElse(UTF_8);
        } catch (IllegalArgumentException | Refusal unknownOrTwice) {
            return UTF_8;
        }
    }

    /** A value from the request stays text in the body. */
    private static Substitution.Escaping escapingFor(String type) {
        if (type.contains("html") || type.endsWith("xml")) {
            return (value, before) -> Html.escape(value);
        }
        if (type.equals(UrlEncoded.MEDIA_TYPE)) {
            return (value, before) -> PercentCoding.encode(value);
        }
        if (type.endsWith("json") || type.endsWith("script")) {
            return (value, before) -> escaped(value, "\\u%04x");
        }
        return type.equals("text/css") ? (value, before) -> escaped(value, "\\%06x") : (value, before) -> value;
    }

    private static String escaped(String value, String form) {
        return value.chars()
                .mapToObj(c -> (c < 0x7f && Character.isLetterOrDigit(c)) || " .:/@_-".indexOf(c) >= 0
                        ? Character.toString(c)
                        : form.formatted(c))
                .collect(Collectors.joining());
    }

    byte[] edit(byte[] bytes) {
        // Latin-1 gives back any bytes as they were.
        Charset charset = Arrays.equals(new String(bytes, declared).getBytes(declared), bytes) ? declared : ISO_8859_1;
        String text = new String(bytes, charset);
        for (Substitution rule : rules) {
            text = rule.replaceAll(text, facts, escaping);
        }
        return text.getBytes(charset);
    }
}

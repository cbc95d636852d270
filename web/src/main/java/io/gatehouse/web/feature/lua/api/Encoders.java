package io.gatehouse.web.feature.lua.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.feature.lua.engine.Functions;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The module of that name. */
final class Encoders {
    static final Functions<RunContext> MODULE = Functions.ofModule("Encoders", RunContext.class)
            .query("base64Encode", of(bytes -> Base64.getEncoder().encodeToString(bytes.getBytes(ISO_8859_1))))
            .query("base64Decode", of(Encoders::fromBase64))
            .query("urlEncode", of(bytes -> URLEncoder.encode(bytes, ISO_8859_1).replace("+", "%20")))
            .query("urlDecode", of(bytes -> new String(PercentCoding.decode(bytes, true), ISO_8859_1)))
            .query("htmlEncode", of(bytes -> Html.escape(HeaderText.toText(bytes))));

    private Encoders() {}

    private static Functions.Body<RunContext> of(Function<String, @Nullable String> coding) {
        return (context, arguments) -> {
            String bytes = arguments.bytes(1);
            arguments.budget().spend(bytes.length());
            return coding.apply(bytes);
        };
    }

    /** Either alphabet; null if it is neither. */
    private static @Nullable String fromBase64(String text) {
        try {
            return new String(Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')), ISO_8859_1);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}

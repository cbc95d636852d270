package io.gatehouse.web.lua.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.web.http.HeaderText;
import io.gatehouse.web.http.PercentCoding;
import io.gatehouse.web.lua.engine.Functions;
import io.gatehouse.web.page.Html;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The module of that name. */
final class Encoders {
    static final Functions<Occasion> MODULE = Functions.ofModule("Encoders", Occasion.class)
            .query("base64Encode", of(bytes -> Base64.getEncoder().encodeToString(bytes.getBytes(ISO_8859_1))))
            .query("base64Decode", of(Encoders::fromBase64))
            .query("urlEncode", of(bytes -> URLEncoder.encode(bytes, ISO_8859_1).replace("+", "%20")))
            .query("urlDecode", of(bytes -> new String(PercentCoding.decode(bytes, true), ISO_8859_1)))
            .query("htmlEncode", of(bytes -> Html.escape(HeaderText.toText(bytes))));

    private Encoders() {}

    private static Functions.Body<Occasion> of(Function<String, @Nullable String> coding) {
        return (occasion, arguments) -> {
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
